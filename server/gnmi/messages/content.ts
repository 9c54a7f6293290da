// From the value of an update to the content of an edit (§2.2.3, §2.3.1).
import { isUtf8 } from 'node:buffer';
import { assertFitsHeap, quoted, type Work } from '../../../base/index.js';
import type {
  DataSchema,
  Fragment,
  FragmentSlot,
  InputLimits,
  InstancePath,
  Json,
  JsonObject,
  ParentSchema,
  Schema,
} from '../../../yang/index.js';
import {
  completeKeys,
  decodeJson,
  decodeJsonText,
  describeJson,
  describePath,
  ErrorList,
  findChild,
  isJsonArray,
  isJsonObject,
  memberName,
  Refusal,
  rootOf,
  withKeysOf,
} from '../../../yang/index.js';
import type { TypedValue } from '../generated/gnmi_pb.js';
import { findRoot } from './origins.js';
import { invalid, unimplemented } from './status.js';

/** YANG has no exponents. */
function decimalOf(number: number): Json {
  const [, sign, digits, exponent] = /^(-?)([\d.]+)e-(\d+)$/.exec(String(number)) ?? [];
  if (digits !== undefined) return `${sign}0.${'0'.repeat(Number(exponent) - 1)}${digits.replace('.', '')}`;
  return Number.isFinite(number) ? number : String(number);
}

function scalarOf({ value }: TypedValue): Json {
  switch (value.case) {
    case 'stringVal':
    case 'boolVal':
      return value.value;
    case 'intVal':
    case 'uintVal':
      return Number.isSafeInteger(Number(value.value)) ? Number(value.value) : String(value.value);
    case 'bytesVal':
      return Buffer.from(value.value).toString('base64');
    case 'doubleVal':
      return decimalOf(value.value);
    case 'floatVal': {
      // The shortest decimal that gives this float, as the client wrote it.
      const decimals = [6, 7, 8, 9].map((digits) => Number(value.value.toPrecision(digits)));
      return decimalOf(decimals.find((each) => Math.fround(each) === value.value) ?? value.value);
    }
    case 'decimalVal': {
      const { digits, precision } = value.value;
      if (precision > 18) throw invalid('A decimal_val has at most 18 fraction digits.');
      const text = String(digits < 0 ? -digits : digits).padStart(precision + 1, '0');
      return `${digits < 0 ? '-' : ''}${text.slice(0, text.length - precision)}${precision > 0 ? `.${text.slice(-precision)}` : ''}`;
    }
    case 'anyVal':
    case 'asciiVal':
    case 'protoBytes':
      throw unimplemented(
        'A value must be JSON, JSON_IETF or a typed scalar. any_val, ascii_val and proto_bytes are not supported.',
      );
    default:
      throw invalid(value.case ? 'A leaflist_val holds only scalars.' : 'An update has no value in "val".');
  }
}

function takesBytes(node: DataSchema | undefined): boolean {
  const isBinary = (type: Extract<DataSchema, { type: unknown }>['type']): boolean =>
    type.kind === 'leafref'
      ? isBinary(type.target.type)
      : type.kind === 'union'
        ? type.members.some(isBinary)
        : type.kind === 'binary';
  return node !== undefined && 'type' in node && isBinary(node.type);
}

export function* jsonOf(
  typed: TypedValue | undefined,
  node: DataSchema | undefined,
  limits: InputLimits,
): Work<Json> {
  if (!typed) throw invalid('An update has no value in "val".');
  const { value } = typed;
  if (value.case === 'jsonVal' || value.case === 'jsonIetfVal') {
    const bytes = Buffer.from(value.value.buffer, value.value.byteOffset, value.value.length);
    if (!isUtf8(bytes))
      throw new Refusal({ tag: 'malformed-message', message: 'The JSON is not valid UTF-8.' });
    assertFitsHeap(2 * bytes.length);
    return yield* decodeJsonText(bytes.toString(), limits, { keepsDigits: true });
  }
  const items = value.case === 'leaflistVal' ? value.value.element : [typed];
  if (items.some((item) => item.value.case === 'bytesVal') && !takesBytes(node))
    throw unimplemented('A bytes_val is only for a leaf of type binary.');
  return value.case === 'leaflistVal' ? items.map(scalarOf) : scalarOf(typed);
}

function* decode(parent: ParentSchema, json: JsonObject, at: InstancePath): Work<Fragment> {
  const errors = new ErrorList(rootOf(parent).limits);
  const fragment = yield* decodeJson(parent, json, {
    at,
    loose: true,
    edit: 'defaults',
    report: errors.report,
  });
  errors.throwIfAny();
  return fragment;
}

function objectOf(json: Json | undefined, path: InstancePath): JsonObject {
  if (isJsonObject(json)) return json;
  const message = `The value for ${describePath(path)} must be a JSON object, and not ${describeJson(json ?? null)}.`;
  throw new Refusal({ tag: 'invalid-value', path, message });
}

/** Some clients put the value within its node's own name, as RESTCONF does. */
function unwrapped(node: DataSchema, json: Json): Json {
  const [[name, inner] = [], another] =
    isJsonObject(json) && node.kind !== 'anydata' ? Object.entries(json) : [];
  const isOwnName = name === node.name || name === `${node.module.name}:${node.name}`;
  return isOwnName && !another && !findChild(node, name) ? (inner ?? null) : json;
}

/** For a path that is not the root. Undefined for a list without entries. */
export function* readContent(
  path: InstancePath,
  given: Json,
  replaces: boolean,
): Work<FragmentSlot | undefined> {
  const { schema: node, keys } = path.at(-1) as { schema: DataSchema; keys?: Fragment };
  const json = unwrapped(node, given);
  if (node.kind !== 'list' || !keys)
    return (yield* decode(node.parent, { [memberName(node)]: json }, path.slice(0, -1)))[node.slot];
  const entry = objectOf(isJsonArray(json) && json.length === 1 ? json[0] : json, path);
  // §3.4.4.
  if (replaces && Object.keys(entry).length === 0)
    throw invalid(
      `${describePath(path)} cannot be replaced with an empty object. Give its keys, or delete it.`,
    );
  const slots = withKeysOf(path, yield* decode(node, entry, path));
  completeKeys(node, slots, ({ slot }, content) => {
    slots[slot] = content;
  });
  return slots;
}

/** The top-level nodes in a value for the root. Each must be one of `allowed`. */
export function readRoots(
  schema: Schema,
  origin: string,
  json: Json,
  allowed: readonly DataSchema[],
): Work<Fragment> {
  const members = Object.entries(objectOf(json, [])).map(([member, content]) => {
    const root = findRoot(schema, origin, member);
    if (root && !allowed.includes(root))
      throw invalid(
        `${quoted(member)} is not within the origin "${origin}". Give the origin ${root.module.name}, or rfc7951 for all modules.`,
      );
    return [root ? memberName(root) : member, content] as const;
  });
  if (new Set(members.map(([member]) => member)).size < members.length)
    throw invalid('A top-level node is given twice.');
  return decode(schema, Object.fromEntries(members), []);
}
