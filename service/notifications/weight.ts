// Estimates of the memory that events and filters keep alive. They err on the side of too much.
import type { Filter, FilterNode, Notification } from '../../datastore/index.js';
import type { InstancePath, Prefixes } from '../../yang/index.js';

const BYTES_PER_CHARACTER = 2;
const BYTES_PER_VALUE = 32;
/** A closure, and a few keys that the content has too. */
const BYTES_PER_LAZY_MENTION = 384;
/** A character or two of an expression can be a step, which is several objects. */
const BYTES_PER_XPATH_CHARACTER = 128;
/** With the patterns that the element is bound to. */
const BYTES_PER_FILTER_ELEMENT = 1024;

function sum<T>(items: Iterable<T>, weigh: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += weigh(item);
  return total;
}

/** For strings, numbers, and arrays and plain objects of them. */
function weighData(data: unknown): number {
  if (typeof data === 'string') return BYTES_PER_VALUE + BYTES_PER_CHARACTER * data.length;
  return BYTES_PER_VALUE + (typeof data === 'object' && data ? sum(Object.values(data), weighData) : 0);
}

function weighPath(path: InstancePath): number {
  return sum(path, ({ keys }) => weighData(keys));
}

export function weighEdits(edits: readonly { readonly target: InstancePath }[]): number {
  return sum(edits, ({ target }) => weighPath(target));
}

export function weighNotification({ name, content, mentions, memberMentions = {} }: Notification): number {
  const weighMentions = (each: Notification['mentions'] = []): number =>
    typeof each === 'function' ? BYTES_PER_LAZY_MENTION : sum(each, weighPath);
  return weighData([name, content]) + sum([mentions, ...Object.values(memberMentions)], weighMentions);
}

export function weighFilter(filter: Filter): number {
  if (filter.kind === 'xpath') {
    const { source, prefixes } = filter.xpath;
    return BYTES_PER_XPATH_CHARACTER * source.length + weighData([...prefixes]);
  }
  const scopes = new Set<Prefixes>();
  const weighNode = ({ name, content, attributes, prefixes, children }: FilterNode): number => {
    scopes.add(prefixes);
    return BYTES_PER_FILTER_ELEMENT + weighData([name, content, attributes]) + sum(children, weighNode);
  };
  return sum(filter.nodes, weighNode) + sum(scopes, weighData);
}
