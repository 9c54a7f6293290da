import { shortened } from '../../base/index.js';
import type { NodeSchema, Schema } from '../schema/model.js';
import { isRepeated, keyCount, lineageOf, memberName } from '../schema/navigate.js';
import { type Value, valueText } from '../value.js';
import type { Key } from './node.js';

export interface PathStep {
  readonly schema: Exclude<NodeSchema, Schema>;
  /** An entry's keys, or a leaf-list entry's value. Without them, a step to a list means all of it. */
  readonly keys?: readonly Value[] | undefined;
  /** In place of keys, where entries may repeat. It counts from 1 (RFC 7950 §9.13). */
  readonly position?: number;
}

/** The way from the root to one instance. */
export type InstancePath = readonly PathStep[];

export function stepTo(schema: PathStep['schema'], entry?: Key): PathStep {
  if (!entry || !isRepeated(schema)) return { schema };
  return { schema, keys: entry.slice(0, keyCount(schema)) as Value[] };
}

/** The way to a node as far as the schema alone tells it: without keys. */
export function pathOfSchema(schema: NodeSchema): InstancePath {
  return lineageOf(schema).map((each) => ({ schema: each }));
}

/** The keys of all its steps in a row. With the last step's schema they tell the whole path. */
export function keysAlong(path: InstancePath): Value[] {
  const all: Value[] = [];
  // Several times as fast as flatMap, and every indexed leaf comes here.
  for (const { keys } of path) if (keys) all.push(...keys);
  return all;
}

/** The reverse of `keysAlong`. */
export function pathTo(target: NodeSchema, keys: readonly Value[]): InstancePath {
  const rest = [...keys];
  return lineageOf(target).map((schema) =>
    isRepeated(schema) ? { schema, keys: rest.splice(0, keyCount(schema)) } : { schema },
  );
}

/** XPath 1.0 has no escapes, so text with both kinds of quote needs concat(). */
export function xpathLiteral(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  if (!text.includes('"')) return `"${text}"`;
  return `concat('${text.split("'").join(`', "'", '`)}')`;
}

function formatStep({ schema, keys = [], position }: PathStep): string {
  if (position) return `${memberName(schema)}[${position}]`;
  // A malformed entry may lack some of its keys.
  const predicates = keys.map((value: Value | undefined, index) => {
    const name = schema.kind === 'list' ? schema.keys[index]?.name : '.';
    return value === undefined ? '' : `[${name}=${xpathLiteral(valueText(value))}]`;
  });
  return memberName(schema) + predicates.join('');
}

/** As an instance-identifier of RFC 7951 §6.11. */
export function formatPath(path: InstancePath): string {
  return `/${path.map(formatStep).join('/')}`;
}

/** For messages: `policy-definition "in", statement "10", conditions/call-policy`. */
export function describePath(path: InstancePath): string {
  const lastEntry = path.findLastIndex(({ keys }) => keys?.length);
  const entries = path
    .filter(({ keys }) => keys?.length)
    .map(({ schema, keys = [] }) => {
      const known = keys.filter((value: Value | undefined) => value !== undefined);
      return known.length > 0
        ? `${schema.name} "${known.map(valueText).map(shortened).join(' ')}"`
        : schema.name;
    });
  const rest = path.slice(lastEntry + 1).map(({ schema }) => schema.name);
  return [...entries, rest.join('/')].filter(Boolean).join(', ') || 'the top level';
}
