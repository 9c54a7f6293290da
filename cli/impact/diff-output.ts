// A configuration's differences, as JSON and for people.

import { counted, groupBy, grouped, quoted } from '../../base/index.js';
import { type Item, item } from '../../routing/shared/index.js';
import type { InstancePath, Json, JsonObject, Value } from '../../yang/index.js';
import { describePath, formatPath, valueJson, valueText } from '../../yang/index.js';
import type { Detail, Difference } from './diff.js';

/** The text is cut at so many differences in all, and in one entry, lest a long list push out the rest. */
const MOST_SHOWN = 50;
const MOST_SHOWN_IN_ENTRY = 10;
const SECRET = 'secret, and not shown';

function toJsonValue(value: Value | undefined): Json | undefined {
  return value === undefined ? undefined : valueJson(value);
}

export function diffToJson(differences: readonly Difference[]): JsonObject[] {
  return differences.map(({ operation, path, before, after, follows, details, moreDetails, isSecret }) => ({
    operation,
    path: formatPath(path),
    before: toJsonValue(before),
    after: toJsonValue(after),
    follows: follows && formatPath(follows),
    content: details?.map((detail) => ({
      path: formatPath(detail.path).slice(formatPath(path).length + 1),
      value: toJsonValue(detail.value),
      secret: detail.isSecret,
    })),
    'more-content': moreDetails,
    secret: isSecret,
  }));
}

function describeValue(value: Value): string {
  const text = valueText(value);
  return /^[\w.:/-]{1,120}$/.test(text) ? text : quoted(text);
}

/** `describePath` leaves out the containers above an entry, but only they tell what a leaf-list's value is for. */
function describeNode(path: InstancePath): string {
  const { schema, keys: [value] = [] } = path.at(-1) ?? {};
  if (schema?.kind !== 'leaf-list' || value === undefined) return describePath(path);
  return `${describePath([...path.slice(0, -1), { schema }])}: ${describeValue(value)}`;
}

function describeDetail({ path, value, isSecret }: Detail, depth: number): string {
  const node = describeNode(path.slice(depth));
  if (isSecret) return `${node}: ${SECRET}`;
  return value === undefined || valueText(value) === '' ? node : `${node}: ${describeValue(value)}`;
}

function describePlace({ follows }: Difference): string {
  if (follows === undefined) return '';
  const keys = follows?.at(-1)?.keys;
  return keys ? `, after ${quoted(keys.map(valueText).join(' '))}` : ', in first place';
}

/** How many steps lead to the list entry that a difference lies within, or else to its top-level node. */
function depthOfHolder({ path }: Difference): number {
  return Math.max(path.slice(0, -1).findLastIndex(({ keys }) => keys) + 1, Math.min(path.length - 1, 1));
}

function differenceItem(difference: Difference): Item {
  const { operation, path, before, after, details = [], moreDetails, isSecret } = difference;
  const depth = depthOfHolder(difference);
  const subject =
    before !== undefined && after !== undefined
      ? `${describeNode(path.slice(depth))}: ${describeValue(before)} -> ${describeValue(after)}`
      : describeDetail({ path, value: before === undefined ? after : before, isSecret }, depth);
  return item(
    `${operation} ${subject}${describePlace(difference)}`,
    ...details.map((detail) => describeDetail(detail, path.length)),
    moreDetails !== undefined && `and ${grouped(moreDetails)} more`,
  );
}

/** The module tells the two policy trees apart. */
function describeHolder(difference: Difference): string {
  const holder = difference.path.slice(0, depthOfHolder(difference));
  const module = difference.path[0]?.schema.module.name;
  return holder.length > 1 || holder[0]?.keys ? `In ${module}, ${describePath(holder)}` : `In ${module}`;
}

function describeRest(rest: readonly Difference[]): string | false {
  const counts = [...groupBy(rest, ({ operation }) => operation)].map(
    ([operation, { length }]) => `${grouped(length)} ${operation}`,
  );
  return rest.length > 0 && `and ${grouped(rest.length)} more: ${counts.join(', ')}`;
}

/** Removals come first, and leave half of the room to the others. */
function choose(all: readonly Difference[], room: number): Difference[] {
  const removals = all.filter(({ operation }) => operation === 'removed');
  const others = all.filter(({ operation }) => operation !== 'removed');
  return [...removals.slice(0, Math.max(room / 2, room - others.length)), ...others].slice(0, room);
}

export function describeDiff(differences: readonly Difference[]): Item[] {
  const holders = groupBy(differences, (each) => formatPath(each.path.slice(0, depthOfHolder(each))));
  const items: Item[] = [];
  const unseen: Difference[][] = [];
  let room = MOST_SHOWN;
  for (const own of holders.values()) {
    const shown = choose(own, Math.min(room, MOST_SHOWN_IN_ENTRY));
    const rest = own.filter((each) => !shown.includes(each));
    room -= shown.length;
    if (shown[0])
      items.push(item(describeHolder(shown[0]), ...shown.map(differenceItem), describeRest(rest)));
    else unseen.push(rest);
  }
  const title = `Configuration: ${counted(differences.length, 'difference')}`;
  return items.length > 0 ? [item(title, ...items, describeRest(unseen.flat()))] : [];
}
