// Values and lists in the forms that tools write in place of those of RFC 7951 §5 and §6.

import { quoted } from '../../base/index.js';
import type { Leniency } from '../encoding/leniency.js';
import { explainValue, readBareIdentity, readFormerValue } from '../encoding/spelling.js';
import type { RepeatedSchema, Type, TypedSchema } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { InvalidValue } from '../types/invalid-value.js';
import { parseValue } from '../types/parse.js';
import { jsonScope } from '../types/scope.js';
import { isJsonObject, type Json, type Value } from '../value.js';
import { isImplemented, isLabelledEntry, nodesCalled, splitName } from './names.js';

/** Whether the JSON value can mean nothing but what its text would mean in XML. */
function hasPlainMeaning(leaf: TypedSchema, json: string | number | boolean): boolean {
  const bases = baseTypesOf(leaf.type);
  const scope = jsonScope(rootOf(leaf));
  // YAML makes booleans of names such as "no", and 1.10 is the number 1.1.
  if (typeof json === 'boolean') return false;
  if (typeof json === 'number') {
    if (!Number.isSafeInteger(json)) return bases.every(({ kind }) => kind === 'decimal64');
    // A number that is out of range must not become a pattern or a hexadecimal string.
    const integers = bases.filter(({ kind }) => kind === 'integer');
    const fits = (base: Type): boolean => !(parseValue(base, String(json), scope) instanceof InvalidValue);
    return integers.length === 0 || integers.some(fits);
  }
  // In a union of numbers and hexadecimal strings "10" is a string, so "100" must not pass for a number.
  const takesDigits = bases.some((base) => base.kind === 'string' && parseValue(base, '10', scope) === '10');
  return !(takesDigits && /^\d+$/.test(json));
}

/** The second reading of a value that RFC 7951 refuses. */
export function readLooseValue(
  leaf: TypedSchema,
  json: Json,
  invalid: InvalidValue,
  leniency: Leniency | undefined,
): Value | InvalidValue {
  const root = rootOf(leaf);
  const bases = baseTypesOf(leaf.type);
  if (json === true && bases.every(({ kind }) => kind === 'empty')) return null;
  if (typeof json === 'object') return invalid;
  const text = String(json);
  if (!hasPlainMeaning(leaf, json)) return (leniency && readFormerValue(leaf, text, leniency)) ?? invalid;
  const value = parseValue(leaf.type, text, jsonScope(root, leaf.module));
  if (!(value instanceof InvalidValue)) return value;
  const { module, name } = splitName(text);
  const isEnum = bases.some((base) => base.kind === 'enumeration' && base.enums.has(name));
  if (isEnum && module !== undefined && isImplemented(root, module)) return name;
  const identity = readBareIdentity(leaf, text);
  if (identity !== undefined) return identity;
  return leniency ? explainValue(leaf, text, value, leniency) : value;
}

function labelMismatch(list: RepeatedSchema, label: string, entry: Json | undefined): string | undefined {
  if (list.kind !== 'list' || !isJsonObject(entry)) return undefined;
  const config = isJsonObject(entry.config) ? entry.config : {};
  const keys = list.keys.map(({ name }) => String(entry[name] ?? config[name] ?? '')).join(' ');
  const words = (text: string): string => text.split(' ').sort().join(' ');
  if (keys.trim() === '' || words(keys) === words(label)) return undefined;
  return `the entry that is labelled ${quoted(label)} has the key ${quoted(keys)}.`;
}

/**
 * The entries of a list or leaf-list that is not an array. Converters from XML write a
 * single entry bare, and ygot and pyangbind write an object of entries. A string says why it cannot be read.
 */
export function looseEntries(list: RepeatedSchema, json: Json): Json[] | string | undefined {
  if (list.kind === 'leaf-list') return typeof json === 'object' ? undefined : [json];
  if (!isJsonObject(json)) return undefined;
  const labels = Object.keys(json);
  const isLabelled = labels.every(
    (label) => nodesCalled(list, label).length === 0 && isLabelledEntry(list, json[label]),
  );
  if (!isLabelled) return [json];
  if (list.userOrdered && labels.length > 1)
    return `the order of the entries of "${list.name}" matters, and an object has none. Write them as an array.`;
  return (
    labels.map((label) => labelMismatch(list, label, json[label])).find(Boolean) ??
    labels.map((label) => json[label] ?? null)
  );
}
