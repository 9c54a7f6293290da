// Saved gNMI messages, as gnmic, pygnmi and protobuf's JSON mapping write them: values, each at a path.
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../value.js';

interface PathElement {
  readonly name: string;
  readonly keys: JsonObject;
}

export interface GnmiContext {
  refuse(reason: string): never;
  /** Parses JSON that is carried within a string. */
  parse(text: string): Json;
}

const NOTIFICATIONS = ['notification', 'notifications'];
const UPDATES = ['update', 'updates'];
const EDITS = ['delete', 'deletes', 'replace', 'replaces', 'union_replace', 'unionReplace', 'union-replaces'];
const HEADERS = ['source', 'target', 'timestamp', 'time', 'prefix', 'alias', 'atomic', 'subscription-name'];
const ELEMENT = /\/?([^/[\]]+)((?:\[[^=\]]+=(?:\\.|[^\]\\])*\])*)/gy;
const KEY = /\[([^=\]]+)=((?:\\.|[^\]\\])*)\]/g;
const TYPED_VALUE = /^(json(_?ietf)?|string|u?int|bool|double|float|leaflist)_?val$/i;

function listed(message: JsonObject, names: readonly string[]): Json[] {
  return names.flatMap((name) => message[name] ?? []);
}

/** Whether it is a notification or a SetRequest, or a list of them, or a GetResponse. */
export function isGnmi(json: Json): boolean {
  if (isJsonArray(json)) return json.length > 0 && json.every(isGnmi);
  if (!isJsonObject(json)) return false;
  const content = [...NOTIFICATIONS, ...UPDATES, ...EDITS];
  const names = Object.keys(json).filter((name) => !HEADERS.includes(name));
  return names.length > 0 && names.every((name) => content.includes(name) && isJsonArray(json[name]));
}

function parsePath(text: string, { refuse }: GnmiContext): PathElement[] {
  // The origin, as in "openconfig:/interfaces", is not a node.
  const path = text.replace(/^[\w-]+:\/|^\/?openconfig:|\/$/g, '');
  const matches = [...path.matchAll(ELEMENT)];
  if (matches.map(([all]) => all).join('') !== path) refuse('has a path that cannot be read');
  return matches.map(([, name = '', keys = '']) => ({
    name,
    keys: Object.fromEntries(
      Array.from(keys.matchAll(KEY), ([, key, value = '']) => [key, value.replace(/\\(.)/g, '$1')]),
    ),
  }));
}

function readPath(path: Json | undefined, context: GnmiContext): PathElement[] {
  if (typeof path === 'string') return parsePath(path, context);
  if (path === undefined || path === null) return [];
  if (!isJsonObject(path) || path.element) return context.refuse('has a path that cannot be read');
  return listed(path, ['elem']).map((element) =>
    isJsonObject(element) && typeof element.name === 'string'
      ? { name: element.name, keys: isJsonObject(element.key) ? element.key : {} }
      : context.refuse('has a path element without a name'),
  );
}

function readValue(json: Json, context: GnmiContext): Json {
  const [[kind, value] = ['', null], other] = isJsonObject(json) ? Object.entries(json) : [];
  if (other || value === undefined || !TYPED_VALUE.test(kind)) return json;
  if (/^leaflist/i.test(kind) && isJsonObject(value))
    return listed(value, ['element']).map((element) => readValue(element, context));
  if (!/^json/i.test(kind) || typeof value !== 'string') return value;
  return context.parse(/^[\w+/=-]+$/.test(value) ? Buffer.from(value, 'base64').toString() : value);
}

function nest([element, ...rest]: readonly PathElement[], value: Json, context: GnmiContext): Json {
  if (!element) return value;
  const inner = nest(rest, value, context);
  const keys = Object.entries(element.keys);
  if (keys.length === 0) return { [element.name]: inner };
  if (!isJsonObject(inner))
    return context.refuse(`has a value for an entry of ${element.name} that is no object`);
  const own = (key: string): Json | undefined =>
    Object.entries(inner).find(([member]) => member === key || member.endsWith(`:${key}`))?.[1];
  if (keys.some(([key, text]) => text === '*' || String(own(key) ?? text) !== String(text)))
    context.refuse(`has a path whose keys are not those of its entry of ${element.name}`);
  const missing = keys.filter(([key]) => own(key) === undefined);
  return { [element.name]: [missing.length > 0 ? { ...Object.fromEntries(missing), ...inner } : inner] };
}

function readUpdate(update: Json, prefix: readonly PathElement[], context: GnmiContext): Json {
  if (!isJsonObject(update)) return context.refuse('has an update that is no object');
  // gnmic repeats the path, without its keys, as the name of the value.
  const values = isJsonObject(update.values) ? Object.values(update.values) : [update.val ?? update.value];
  const [value] = values;
  if (value === undefined || values.length > 1) return context.refuse('has an update without one value');
  return nest(
    [...prefix, ...readPath(update.path ?? update.Path, context)],
    readValue(value, context),
    context,
  );
}

/** One document for each update, in order. */
export function gnmiDocuments(json: Json, context: GnmiContext): Json[] {
  if (isJsonArray(json)) return json.flatMap((each) => gnmiDocuments(each, context));
  if (!isJsonObject(json)) return context.refuse('has a notification that is no object');
  if (listed(json, EDITS).length > 0)
    context.refuse('deletes or replaces data, and only updates can be read');
  const prefix = readPath(json.prefix, context);
  return [
    ...gnmiDocuments(listed(json, NOTIFICATIONS), context),
    ...listed(json, UPDATES).map((update) => readUpdate(update, prefix, context)),
  ];
}
