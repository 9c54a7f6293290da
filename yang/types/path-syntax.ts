// The rule `instance-identifier` of RFC 7950 §14, resolved against a schema.

import { didYouMean, quoted } from '../../base/index.js';
import type { InstancePath, PathStep } from '../data/path.js';
import type { DataSchema, NodeSchema, RepeatedSchema, TypedSchema } from '../schema/model.js';
import { isParent, isRepeated, keyCount, mayRepeat } from '../schema/navigate.js';
import type { Value } from '../value.js';
import { InvalidValue } from './invalid-value.js';
import type { ValueScope } from './scope.js';

/** Passed in because values and paths each contain the other. */
export type KeyParser = (key: TypedSchema, text: string) => Value | InvalidValue;

const NAME = String.raw`(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)`;
const STEP = new RegExp(`/${NAME}`, 'y');
const POSITION = /\[\s*([1-9]\d{0,14})\s*\]/y;
const LITERAL = `'[^']*'|"[^"]*"`;
/** Beyond the RFC's grammar, but the only way to write a key that has both kinds of quote. */
const CONCAT = String.raw`concat\((?:(?:${LITERAL}),\s*)+(?:${LITERAL})\)`;
const PREDICATE = new RegExp(String.raw`\[\s*(?:\.|${NAME})\s*=\s*(${LITERAL}|${CONCAT})\s*\]`, 'y');

function unquoted(expression: string): string {
  return Array.from(expression.matchAll(new RegExp(LITERAL, 'g')), ([literal]) => literal.slice(1, -1)).join(
    '',
  );
}

/** Each method gives the reason, as a clause, when the text is wrong. */
class PathReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly scope: ValueScope,
    private readonly parseKey: KeyParser,
    private readonly allowsWholeLists = false,
  ) {}

  path(): InstancePath | string {
    const path: PathStep[] = [];
    do {
      const [found, prefix, name = ''] = this.match(STEP);
      if (!found) return this.unexpected();
      const child = this.child(path.at(-1)?.schema ?? this.scope.schema, prefix, name);
      const step = typeof child === 'string' ? child : this.step(child);
      if (typeof step === 'string') return step;
      path.push(step);
    } while (this.at < this.text.length);
    return path;
  }

  keysAlone(list: RepeatedSchema): Value[] | string {
    const keys = this.keys(list);
    return typeof keys === 'string' || this.at === this.text.length ? keys : this.unexpected();
  }

  private unexpected(): string {
    return `it cannot be read from character ${this.at + 1} on.`;
  }

  private match(token: RegExp): readonly (string | undefined)[] {
    token.lastIndex = this.at;
    const found = token.exec(this.text);
    if (found) this.at = token.lastIndex;
    return found ?? [];
  }

  private child(parent: NodeSchema, prefix: string | undefined, name: string): DataSchema | string {
    const inherited = parent.kind === 'root' ? undefined : parent.module;
    const module = prefix === undefined ? inherited : this.scope.moduleFor(prefix);
    if (!module) return prefix ? `the prefix "${prefix}" names no module.` : `"${name}" needs a prefix.`;
    const siblings = isParent(parent)
      ? parent.children.filter((each) => each.module.name === module.name)
      : [];
    const names = siblings.map((each) => each.name);
    return (
      siblings[names.indexOf(name)] ?? `${module.name} has no "${name}" there.${didYouMean(name, names)}`
    );
  }

  private step(schema: DataSchema): PathStep | string {
    if (!isRepeated(schema) || (this.allowsWholeLists && this.text[this.at] !== '[')) return { schema };
    const [, position] = mayRepeat(schema) ? this.match(POSITION) : [];
    if (position) return { schema, position: Number(position) };
    if (keyCount(schema) === 0) return `"${schema.name}" needs a position, such as [1].`;
    const keys = this.keys(schema);
    return typeof keys === 'string' ? keys : { schema, keys };
  }

  private keys(list: RepeatedSchema): Value[] | string {
    const leaves: readonly TypedSchema[] = list.kind === 'list' ? list.keys : [list];
    const values = new Map<TypedSchema, Value>();
    while (this.text[this.at] === '[') {
      const [found, prefix, name, literal = ''] = this.match(PREDICATE);
      if (!found) return this.unexpected();
      const named = name === undefined ? list : this.child(list, prefix, name);
      if (typeof named === 'string') return named;
      const leaf = leaves.find((each) => each === named);
      if (!leaf) return `"${name ?? '.'}" is not a key of "${list.name}".`;
      if (values.has(leaf)) return `"${leaf.name}" is given twice.`;
      const value = this.parseKey(leaf, unquoted(literal));
      if (value instanceof InvalidValue) return value.message;
      values.set(leaf, value);
    }
    const missing = leaves.find((leaf) => !values.has(leaf));
    if (missing) return `"${list.name}" needs a predicate [${missing === list ? '.' : missing.name}='...'].`;
    return leaves.map((leaf) => values.get(leaf) ?? null);
  }
}

export function readPath(
  text: string,
  scope: ValueScope,
  parseKey: KeyParser,
  { allowsWholeLists = false } = {},
): InstancePath | InvalidValue {
  const path = new PathReader(text, scope, parseKey, allowsWholeLists).path();
  if (typeof path !== 'string') return path;
  return new InvalidValue(() => `${quoted(text)} is not the path of an instance: ${path}`);
}

export function readKeys(
  list: RepeatedSchema,
  text: string,
  scope: ValueScope,
  parseKey: KeyParser,
): Value[] | InvalidValue {
  const keys = new PathReader(text, scope, parseKey).keysAlone(list);
  if (typeof keys !== 'string') return keys;
  return new InvalidValue(() => `${quoted(text)} does not identify an entry: ${keys}`);
}
