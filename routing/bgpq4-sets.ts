// bgpq4's lists as prefix sets of ietf-routing-policy, in whichever revision is loaded.

import type { Cursor, DataError, Fragment, JsonObject, ListSchema, Position, Schema } from '../yang/index.js';
import { findDescendant, formatPath, Refusal, readJson } from '../yang/index.js';
import { type Bgpq4Entry, type Bgpq4List, type Bgpq4Options, readBgpq4Lists } from './bgpq4.js';

const ROOT = 'ietf-routing-policy:routing-policy';
const SETS = `${ROOT}/defined-sets/prefix-sets/prefix-set`;

/**
 * RFC 9067 has a set for each family. An empty list does not tell its family, and gets both. The draft has one set of
 * a name, which gets no mode, since another file may bring the other family.
 */
function splitByMode(
  { entries }: Bgpq4List,
  sets: ListSchema,
): [string | undefined, readonly Bgpq4Entry[]][] {
  if (sets.keys.length === 1) return [[undefined, entries]];
  return [4, 6].flatMap((family) => {
    const own = entries.filter((entry) => entry.family === family);
    return own.length > 0 || entries.length === 0 ? [[`ipv${family}`, own]] : [];
  });
}

function toFragment(schema: Schema, sets: ListSchema, list: Bgpq4List, options: Bgpq4Options): Fragment {
  const { keys } = findDescendant(sets, 'prefixes/prefix-list') as ListSchema;
  const [, lowerName = '', upperName = ''] = keys.map(({ name }) => name);
  const positions = new Map<unknown, Position>();
  const toJson = ({ prefix, lower, upper, position }: Bgpq4Entry): JsonObject => {
    const json = { 'ip-prefix': prefix, [lowerName]: lower, [upperName]: upper };
    if (position) positions.set(json, position);
    return json;
  };
  const entries = splitByMode(list, sets).map(([mode, own]) => {
    const unique = new Map(own.map((entry) => [`${entry.prefix} ${entry.lower} ${entry.upper}`, entry]));
    return { name: list.name, mode, prefixes: { 'prefix-list': Array.from(unique.values(), toJson) } };
  });
  const start = list.position ?? { file: options.file, line: 1, column: 1 };
  const json = { [ROOT]: { 'defined-sets': { 'prefix-sets': { 'prefix-set': entries } } } };
  return readJson(schema, json, {
    report: options.report,
    positions: options.positions,
    locate: (holder, key) => positions.get(Array.isArray(holder) ? holder[Number(key)] : holder) ?? start,
  });
}

/** The parts are to be merged in order. */
export function readBgpq4(schema: Schema, text: string, options: Bgpq4Options): Fragment[] {
  const sets = findDescendant(schema, SETS);
  if (sets?.kind !== 'list') {
    throw new Refusal({
      tag: 'unknown-element',
      message: "The file has bgpq4's prefix lists, and the module ietf-routing-policy is not loaded.",
      position: { file: options.file, line: 1, column: 1 },
    });
  }
  return readBgpq4Lists(schema, text, options).map((list) => toFragment(schema, sets, list, options));
}

/** Tells what to do if an OpenConfig policy names a prefix set that only the IETF tree has. */
export function withTreeHint(error: DataError, root: Cursor): DataError {
  const { appTag, path = [], message } = error;
  const isReference = /^\/openconfig-routing-policy:.*\/match-prefix-set\/config\/prefix-set$/s;
  if (appTag !== 'instance-required' || !isReference.test(formatPath(path))) return error;
  const name = root.follow(path)?.value;
  if (![...root.all(SETS)].some((set) => set.text('name') === name)) return error;
  const hint =
    'The IETF tree, into which bgpq4\'s lists are read, has that set. "signalbox convert FILE --model openconfig --to xml" translates it.';
  return { ...error, message: `${message} ${hint}` };
}
