// The node-instance-identifier of RFC 8341 §3.5.2: an instance-identifier in which keys may be left out.

import { didYouMean } from '../../base/index.js';
import type { NodeSchema, PathStep, Schema, TypedSchema, Value } from '../../yang/index.js';
import { InvalidValue, isParent, jsonScope, parseValue } from '../../yang/index.js';

/** An action is named by its input, as it is in a data tree. */
type Target = PathStep['schema'];

export const USER = Symbol('$USER');

/** Demands a value of one key of the entry at one step of the path. */
export interface KeyTest {
  readonly step: number;
  readonly key: number;
  readonly value: Value | typeof USER;
}

export interface RulePath {
  /** The root, for the path `/`. */
  readonly node: NodeSchema;
  readonly tests: readonly KeyTest[];
}

const STEP = /^\/([\w.:-]+)/;
const PREDICATE = /^\[\s*([\w.:-]+)\s*=\s*(?:'([^']*)'|"([^"]*)"|\$USER)\s*\]/;

function targetsBelow(parent: NodeSchema): readonly Target[] {
  if (!isParent(parent) || !('operations' in parent)) return [];
  return [...parent.children, ...parent.operations.map(({ input }) => input), ...parent.notifications];
}

function findTarget(parent: NodeSchema, written: string): Target {
  const colon = written.indexOf(':');
  const name = written.slice(colon + 1);
  const inherited = parent.kind === 'root' ? undefined : parent.module.name;
  const module = colon < 0 ? inherited : written.slice(0, colon);
  if (module === undefined) throw new SyntaxError(`"${name}" needs the prefix of its module.`);
  const targets = targetsBelow(parent).filter((each) => each.module.name === module);
  const target = targets.find((each) => each.name === name);
  if (!target) {
    const names = targets.map((each) => each.name);
    throw new SyntaxError(`${module} has no "${name}" there.${didYouMean(name, names)}`);
  }
  if (parent.kind === 'root' && !('config' in target)) {
    const leaf = target.kind === 'notification' ? 'notification-name' : 'rpc-name';
    throw new SyntaxError(`"${name}" is not data. Name it with ${leaf}.`);
  }
  return target;
}

function findKey(node: NodeSchema, written: string): TypedSchema {
  if (node.kind === 'leaf-list' && written === '.') return node;
  const key =
    node.kind === 'list' &&
    node.keys.find(({ module, name }) => written === name || written === `${module.name}:${name}`);
  if (!key) throw new SyntaxError(`"${written}" is not a key there.`);
  return key;
}

function keyValue(schema: Schema, key: TypedSchema, text: string | undefined): KeyTest['value'] {
  if (text === undefined) return USER;
  const value = parseValue(key.type, text, jsonScope(schema, key.module));
  if (value instanceof InvalidValue) throw new SyntaxError(value.message);
  return value;
}

/** Reads the canonical value, whose prefixes are module names. Throws a SyntaxError that gives the cause. */
export function parseRulePath(schema: Schema, text: string): RulePath {
  let node: NodeSchema = schema;
  const tests: KeyTest[] = [];
  if (text === '/') return { node, tests };
  let rest = text;
  let step = -1;
  do {
    const [nameToken, name] = STEP.exec(rest) ?? [];
    const [predicateToken, keyName, single, double] = PREDICATE.exec(rest) ?? [];
    if (name !== undefined) {
      node = findTarget(node, name);
      step++;
    } else if (keyName !== undefined) {
      const leaf = findKey(node, keyName);
      const key = leaf === node ? 0 : leaf.slot;
      if (tests.some((test) => test.step === step && test.key === key)) {
        throw new SyntaxError(`"${keyName}" is given twice.`);
      }
      tests.push({ step, key, value: keyValue(schema, leaf, single ?? double) });
    } else {
      throw new SyntaxError(`Expected /name, [key='value'] or [key=$USER] at "${rest}".`);
    }
    rest = rest.slice((nameToken ?? predicateToken)?.length);
  } while (rest !== '');
  return { node, tests };
}
