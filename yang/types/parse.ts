// From what is written to canonical values: RFC 7950 §9, and RFC 7951 §6 for JSON.

import { alternatives, quoted } from '../../base/index.js';
import { formatPath } from '../data/path.js';
import type { Module, Schema, Type, TypeOfKind } from '../schema/model.js';
import { baseTypesOf, requiresInstance } from '../schema/types.js';
import { isEmptyValue, type Json, type Value, valueJson, valueText } from '../value.js';
import { explainMismatch } from './describe.js';
import { InvalidValue } from './invalid-value.js';
import { enumerationParser, parseBits, parseIdentity } from './names.js';
import { integerParser, isJsonNumber, parseDecimal } from './numbers.js';
import { type KeyParser, readPath } from './path-syntax.js';
import { jsonScope, type ValueScope } from './scope.js';
import { parseBinary, stringParser } from './strings.js';
import { canonicalXPath, isXPathType } from './xpath-text.js';

type Parser = (text: string, scope: ValueScope) => Value | InvalidValue;

const parsers = new WeakMap<Type, Parser>();

function mismatch(type: Type, text: string, { schema }: ValueScope): InvalidValue {
  return new InvalidValue(() => explainMismatch(type, text, schema));
}

/** RFC 7950 §9.12: the first member that accepts the text. */
function firstOf(union: Type, members: readonly Type[]): Parser {
  const memberParsers = members.map(parserOf);
  return (text, scope) => {
    for (const parse of memberParsers) {
      const value = parse(text, scope);
      if (!(value instanceof InvalidValue)) return value;
    }
    return mismatch(union, text, scope);
  };
}

function xpathParser(type: TypeOfKind<'string'>): Parser {
  const parseString = stringParser(type);
  return (text, scope) => {
    const value = parseString(text);
    return value instanceof InvalidValue ? value : canonicalXPath(type, value, scope);
  };
}

function createParser(type: Type): Parser {
  switch (type.kind) {
    case 'integer':
      return integerParser(type);
    case 'decimal64':
      return (text) => parseDecimal(type, text);
    case 'string':
      return isXPathType(type) ? xpathParser(type) : stringParser(type);
    case 'binary':
      return (text) => parseBinary(type, text);
    case 'boolean':
      return (text, scope) => text === 'true' || (text === 'false' ? false : mismatch(type, text, scope));
    case 'empty':
      return (text) =>
        text === '' ? null : new InvalidValue(() => `It takes no value, but has ${quoted(text)}.`);
    case 'enumeration':
      return enumerationParser(type);
    case 'bits':
      return (text) => parseBits(type, text);
    case 'identityref':
      return (text, scope) => parseIdentity(type, text, scope);
    case 'instance-identifier':
      return (text, scope) => {
        const path = readPath(text, scope, keyParser(scope));
        return path instanceof InvalidValue ? path : formatPath(path);
      };
    case 'leafref':
      return parserOf(type.target.type);
    case 'union':
      return firstOf(type, type.members);
  }
}

function parserOf(type: Type): Parser {
  let parser = parsers.get(type);
  if (!parser) {
    parser = createParser(type);
    parsers.set(type, parser);
  }
  return parser;
}

/** Reads the lexical form, exactly as it stands. */
export function parseValue(type: Type, text: string, scope: ValueScope): Value | InvalidValue {
  return parserOf(type)(text, scope);
}

/** For the values in a path's predicates, where an identity without a prefix is of the key's module. */
export function keyParser(scope: ValueScope): KeyParser {
  return (key, text) =>
    parseValue(key.type, text, {
      schema: scope.schema,
      moduleFor: (prefix) => (prefix === undefined ? key.module : scope.moduleFor(prefix)),
    });
}

type JsonForm = 'a number' | 'a string' | 'true or false' | '[null]';

function formOfType(type: Type): JsonForm {
  if (type.kind === 'integer' && isJsonNumber(type)) return 'a number';
  return type.kind === 'boolean' ? 'true or false' : type.kind === 'empty' ? '[null]' : 'a string';
}

function formOfJson(json: Json): JsonForm | undefined {
  if (typeof json === 'string') return 'a string';
  if (typeof json === 'number') return 'a number';
  if (typeof json === 'boolean') return 'true or false';
  return isEmptyValue(json) ? '[null]' : undefined;
}

const jsonParsers = new WeakMap<Type, ReadonlyMap<JsonForm | undefined, Parser>>();

/** RFC 7951 §6.10: the form of a JSON value decides which members of a union are tried. */
function parsersByForm(type: Type): ReadonlyMap<JsonForm | undefined, Parser> {
  let byForm = jsonParsers.get(type);
  if (!byForm) {
    const bases = baseTypesOf(type);
    const parserFor = (form: JsonForm): Parser => {
      const members = bases.filter((base) => formOfType(base) === form);
      return members.length === bases.length ? parserOf(type) : firstOf(type, members);
    };
    byForm = new Map(bases.map(formOfType).map((form) => [form, parserFor(form)]));
    jsonParsers.set(type, byForm);
  }
  return byForm;
}

export function describeJson(json: Json): string {
  if (typeof json === 'string') return `the string ${quoted(json)}`;
  if (typeof json === 'number') return `the number ${json}`;
  if (typeof json !== 'object' || json === null) return String(json);
  return Array.isArray(json) ? 'an array' : 'an object';
}

export function parseJsonValue(
  type: Type,
  json: Json,
  schema: Schema,
  ownModule: Module | undefined,
): Value | InvalidValue {
  const form = formOfJson(json);
  const byForm = parsersByForm(type);
  const text = form === '[null]' || !form ? '' : String(json);
  const scope = jsonScope(schema, ownModule);
  const value = byForm.get(form)?.(text, scope);
  if (value !== undefined && !(value instanceof InvalidValue)) return value;
  if (value && (byForm.size === 1 || parseValue(type, text, scope) instanceof InvalidValue)) return value;
  return new InvalidValue(() => {
    const others = [...byForm.keys()].filter((other) => other !== form);
    return `In JSON it must be written as ${alternatives(others.map(String))}, not as ${describeJson(json)} (RFC 7951, section 6).`;
  });
}

function accepts(type: Type, value: Value, schema: Schema): boolean {
  return parseJsonValue(type, valueJson(value), schema, undefined) === value;
}

/**
 * The members of a union that accept a canonical value, in order. A reference that finds no instance
 * leaves the text to the later members, whatever their JSON form (RFC 7950 §9.12.4).
 */
export function membersFor(type: Type, value: Value, schema: Schema): Type[] {
  if (type.kind !== 'union') return [type];
  const found: Type[] = [];
  const acceptsText = (member: Type): boolean =>
    !(parseValue(member, valueText(value), jsonScope(schema)) instanceof InvalidValue);
  for (const member of type.members) {
    if (found.some(requiresInstance) ? acceptsText(member) : accepts(member, value, schema))
      found.push(member);
  }
  return found;
}

/** The built-in type that a canonical value has. A union stands for itself if no member has the value. */
export function resolvedType(type: Type, value: Value, schema: Schema): Type {
  if (type.kind === 'leafref') return resolvedType(type.target.type, value, schema);
  const member = type.kind === 'union' && type.members.find((each) => accepts(each, value, schema));
  return member ? resolvedType(member, value, schema) : type;
}
