// The types whose values are names: RFC 7950 §9.6, §9.7 and §9.10.

import { alternatives, closest, didYouMean, quoted } from '../../base/index.js';
import type { Identity, Schema, TypeOfKind } from '../schema/model.js';
import { InvalidValue } from './invalid-value.js';
import type { ValueScope } from './scope.js';

const MOST_LISTED = 12;

export function describeNames(names: Iterable<string>): string {
  const all = Array.from(names, (name) => `"${name}"`);
  const rest = all.length - MOST_LISTED;
  return alternatives(rest > 0 ? [...all.slice(0, MOST_LISTED), `${rest} more`] : all) || 'any enabled name';
}

function unknownName(name: string, names: ReadonlyMap<string, number>): InvalidValue {
  return new InvalidValue(
    () => `${quoted(name)} is not ${describeNames(names.keys())}.${didYouMean(name, names.keys())}`,
  );
}

export function enumerationParser({
  enums,
}: TypeOfKind<'enumeration'>): (text: string) => string | InvalidValue {
  // All instances share the schema's own strings.
  const names = new Map(Array.from(enums.keys(), (name) => [name, name]));
  return (text) => names.get(text) ?? unknownName(text, enums);
}

export function parseBits({ bits }: TypeOfKind<'bits'>, text: string): string | InvalidValue {
  const names = new Set<string>();
  for (const name of text.split(/[ \t\r\n]+/).filter(Boolean)) {
    if (!bits.has(name)) return unknownName(name, bits);
    if (names.has(name)) return new InvalidValue(() => `The bit "${name}" is given twice.`);
    names.add(name);
  }
  const set = [...bits].filter(([name]) => names.has(name)).sort(([, a], [, b]) => a - b);
  return set.map(([name]) => name).join(' ');
}

function isDerived(identity: Identity, { bases }: TypeOfKind<'identityref'>): boolean {
  return bases.every((base) => identity.ancestors.has(base.id));
}

export function describeBases({ bases }: TypeOfKind<'identityref'>): string {
  return `derived from ${bases.map(({ id }) => id).join(' and ')}`;
}

export function identitiesOf(type: TypeOfKind<'identityref'>, schema: Schema): Identity[] {
  return [...schema.identities.values()].filter((each) => each.module.implemented && isDerived(each, type));
}

export function suggestIdentity(type: TypeOfKind<'identityref'>, text: string, schema: Schema): string {
  const identities = identitiesOf(type, schema);
  const name = closest(
    text.slice(text.indexOf(':') + 1),
    identities.map((each) => each.name),
  );
  const meant = identities.find((each) => each.name === name);
  return meant ? ` Did you mean "${meant.id}" (namespace ${meant.module.namespace})?` : '';
}

export function parseIdentity(
  type: TypeOfKind<'identityref'>,
  text: string,
  scope: ValueScope,
): string | InvalidValue {
  const colon = text.indexOf(':');
  const prefix = colon < 0 ? undefined : text.slice(0, colon);
  const module = prefix === '' ? undefined : scope.moduleFor(prefix);
  const identity = module && scope.schema.identities.get(`${module.name}:${text.slice(colon + 1)}`);
  if (!identity || !isDerived(identity, type)) {
    return new InvalidValue(() => {
      const cause = !module && prefix ? `: its prefix ${quoted(prefix)} names no module` : '';
      return `${quoted(text)} is not an identity ${describeBases(type)}${cause}.${suggestIdentity(type, text, scope.schema)}`;
    });
  }
  if (identity.module.implemented || scope.inModule) return identity.id;
  return new InvalidValue(
    () =>
      `${quoted(text)} belongs to ${identity.module.name}, a module that is imported but not implemented.`,
  );
}
