// What a line of a route file, or an interlock, says should become of a route, and how a result differs from that.

import type { Json, JsonObject } from '../../../yang/index.js';
import { describeJson } from '../../../yang/index.js';
import type { Expected } from '../../routes/index.js';
import { ATTRIBUTE_MEMBERS, attributesFromJson, attributesToJson } from '../../routes/index.js';
import type { Disposition } from '../model.js';
import { dispositionOf } from '../readers/reader.js';
import type { Outcome } from './evaluate.js';

/** By member of a result, in canonical form. Null is what is absent. */
export type Expectation = ReadonlyMap<string, Json>;

/** `accept` and `reject` will do for either model's words. */
export function parseDisposition(text: Json): Disposition {
  const disposition =
    typeof text === 'string' ? (dispositionOf(text) ?? dispositionOf(`${text}-route`)) : undefined;
  if (disposition) return disposition;
  const given = typeof text === 'string' ? JSON.stringify(text) : `The disposition, ${describeJson(text)},`;
  throw new SyntaxError(`${given} is neither "accept" nor "reject".`);
}

function canonical(name: string, value: Json): Json {
  if (name === 'disposition') return parseDisposition(value);
  if (name === 'modified') {
    if (typeof value === 'boolean') return value;
    throw new SyntaxError('The expected "modified" is neither true nor false.');
  }
  if (name === 'policy' || name === 'statement') {
    if (value === null || typeof value !== 'object') return value === null ? null : String(value);
    throw new SyntaxError(`The expected "${name}" is neither a name nor null.`);
  }
  if (!ATTRIBUTE_MEMBERS.some((member) => member.name === name)) {
    throw new SyntaxError(
      `"${name}" cannot be expected: it is not disposition, policy, statement, modified or an attribute.`,
    );
  }
  return value === null ? null : (attributesToJson(attributesFromJson({ [name]: value }))[name] ?? null);
}

/** Throws a SyntaxError. */
export function parseExpectation(result: Expected['result']): Expectation {
  const members = Object.entries(typeof result === 'string' ? { disposition: result } : result);
  if (members.length === 0) throw new SyntaxError('The member "expect" is empty, and so could never fail.');
  return new Map(members.map(([name, value = null]) => [name, canonical(name, value)]));
}

function inWords(value: Json): string {
  return [value ?? 'none'].flat().join(' ');
}

/** One for each member that is not as expected: `local-pref: expected 200, got 100`. */
export function differencesFrom(expectation: Expectation, outcome: Outcome): string[] {
  const { disposition, decidedBy, modified, attributes } = outcome;
  const actual: JsonObject = {
    ...attributesToJson(attributes),
    disposition,
    policy: decidedBy?.policy,
    statement: decidedBy?.source.name,
    modified,
  };
  return [...expectation].flatMap(([name, expected]) => {
    const got = actual[name] ?? null;
    if (JSON.stringify(got) === JSON.stringify(expected)) return [];
    return [`${name}: expected ${inWords(expected)}, got ${inWords(got)}`];
  });
}
