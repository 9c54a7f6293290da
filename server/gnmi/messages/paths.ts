// From the path of a request to the nodes of the schema that it matches (§2.2.2, and the path conventions).
import type { status } from '@grpc/grpc-js';
import { quoted } from '../../../base/index.js';
import type { DataSchema, InstancePath, NodeSchema, Schema, Value } from '../../../yang/index.js';
import {
  badValue,
  childSchemas,
  errorAt,
  findChild,
  InvalidValue,
  Refusal,
  readKeyText,
  splitName,
  unknownChild,
} from '../../../yang/index.js';
import type { Path, PathElem } from '../generated/gnmi_pb.js';
import { findRoot, rootsOf } from './origins.js';
import { GrpcRefusal, invalid } from './status.js';

/** How the client wrote a node. Replies write it the same way, since clients match them to requests as text. */
export interface Spelling {
  readonly name: string | undefined;
  /** By slot, for the keys that it gave a value. */
  readonly keys: readonly ({ readonly value: Value; readonly text: string } | undefined)[];
}

export interface Target {
  readonly origin: string;
  /** A key that is missing matches any value. The root is the empty path. */
  readonly paths: readonly InstancePath[];
  /** Whether `*` or `...` stood for a name. */
  readonly hasWildNames: boolean;
  readonly spellings: ReadonlyMap<NodeSchema, Spelling>;
}

interface Context {
  readonly schema: Schema;
  readonly prefix: Path | undefined;
  /** For a path that the schema lacks: each call has its own. */
  readonly unknown: status.NOT_FOUND | status.UNIMPLEMENTED;
}

/** As the path conventions write it, for messages. */
export function pathText(prefix: Path | undefined, path: Path | undefined): string {
  const elements = [...(prefix?.elem ?? []), ...(path?.elem ?? [])];
  return `/${elements
    .map(
      ({ name, key }) =>
        name +
        Object.entries(key)
          .map(([each, value]) => `[${each}=${value}]`)
          .join(''),
    )
    .join('/')}`;
}

/** Throws a Refusal if the keys do not fit the node. */
function readKeys(node: DataSchema, { key }: PathElem, above: InstancePath): Spelling['keys'] {
  const leaves = node.kind === 'list' ? node.keys : [];
  const keys: Spelling['keys'][number][] = leaves.map(() => undefined);
  const seen = new Set<DataSchema>();
  for (const [name, text] of Object.entries(key)) {
    const leaf = leaves.find((each) => each === findChild(node, name));
    if (!leaf || seen.has(leaf)) {
      const known =
        leaves.length > 0 ? `Its keys are ${leaves.map((each) => each.name).join(', ')}.` : 'It has none.';
      throw invalid(`"${node.name}" has ${leaf ? 'only one' : 'no'} key ${quoted(name)}. ${known}`);
    }
    seen.add(leaf);
    if (text === '*') continue;
    const value = readKeyText(leaf, text);
    if (value instanceof InvalidValue)
      throw new Refusal(errorAt([...above, { schema: node }], badValue(leaf, value)));
    keys[leaf.slot] = { value, text };
  }
  return keys;
}

class Matcher {
  readonly paths: InstancePath[] = [];
  readonly spellings = new Map<NodeSchema, Spelling>();
  /** Several `...` reach one node in many ways. */
  private readonly visited = new Map<NodeSchema, Set<number>>();

  constructor(
    private readonly context: Context,
    private readonly origin: string,
    private readonly elements: readonly PathElem[],
  ) {}

  /** Below a wildcard, an element that does not fit only means that this branch is not meant. */
  match(path: InstancePath, index: number, isExact: boolean): void {
    const { schema } = this.context;
    const parent = path.at(-1)?.schema ?? schema;
    const visited = this.visited.get(parent) ?? new Set();
    if (visited.has(index)) return;
    this.visited.set(parent, visited.add(index));
    const element = this.elements[index];
    if (!element) return void this.paths.push(path);
    const children = parent.kind === 'root' ? rootsOf(schema, this.origin) : childSchemas(parent);
    if (element.name === '...') {
      this.match(path, index + 1, false);
      if (index + 1 < this.elements.length)
        for (const child of children) this.match([...path, { schema: child }], index, false);
    } else if (isExact && element.name !== '*')
      this.enter(this.findExactly(parent, element.name, path), path, index, true);
    else {
      const { module, name } = splitName(element.name);
      const fits = (child: DataSchema): boolean =>
        element.name === '*' || (child.name === name && (module ?? child.module.name) === child.module.name);
      for (const child of children.filter(fits)) this.enter(child, path, index, false);
    }
  }

  private findExactly(parent: NodeSchema, name: string, above: InstancePath): DataSchema {
    const child = parent.kind === 'root' ? findRoot(parent, this.origin, name) : findChild(parent, name);
    if (child) return child;
    throw new GrpcRefusal(this.context.unknown, errorAt(above, unknownChild(parent, name)));
  }

  private enter(child: DataSchema, above: InstancePath, index: number, isExact: boolean): void {
    const element = this.elements[index] as PathElem;
    let keys: Spelling['keys'];
    try {
      keys = readKeys(child, element, above);
    } catch (error) {
      if (isExact || !(error instanceof Refusal)) throw error;
      return;
    }
    // Below a wildcard, one bare name may match the nodes of several modules, which the reply must tell apart.
    this.spellings.set(child, {
      name: (isExact && element.name !== '*') || element.name.includes(':') ? element.name : undefined,
      keys,
    });
    const step = keys.some(Boolean)
      ? { schema: child, keys: keys.map((key) => key?.value as Value) }
      : { schema: child };
    this.match([...above, step], index + 1, isExact);
  }
}

function elementsOf({ schema, prefix }: Context, path: Path | undefined): PathElem[] {
  if ([prefix, path].some((each) => each && each.element.length > 0 && each.elem.length === 0))
    throw invalid('A path has only "element", which gNMI 0.4 replaced with "elem".');
  const elements = [...(prefix?.elem ?? []), ...(path?.elem ?? [])];
  if (elements.length > schema.limits.nesting)
    throw invalid(`A path has more than ${schema.limits.nesting} elements.`);
  const odd = elements.find(
    ({ name, key }) => name === '' || (name === '...' && Object.keys(key).length > 0),
  );
  if (odd)
    throw invalid(
      `The path ${quoted(pathText(prefix, path))} has ${odd.name ? '"..." with keys' : 'an element without a name'}.`,
    );
  return elements.filter(({ name }, index) => name !== '...' || elements[index - 1]?.name !== '...');
}

/** `fallback` is the origin that a path without one has, if it starts at the root or with a wildcard. */
export function readTarget(context: Context, path: Path | undefined, fallback = ''): Target {
  const { schema, prefix, unknown } = context;
  if (prefix?.origin && path?.origin && prefix.origin !== path.origin)
    throw invalid(`The prefix has the origin ${quoted(prefix.origin)}, and a path ${quoted(path.origin)}.`);
  const origin = prefix?.origin || path?.origin || fallback;
  rootsOf(schema, origin);
  const elements = elementsOf(context, path);
  const matcher = new Matcher(context, origin, elements);
  matcher.match([], 0, true);
  const { paths, spellings } = matcher;
  if (paths.length === 0)
    throw new GrpcRefusal(unknown, {
      tag: 'unknown-element',
      message: `No node of the schema matches ${quoted(pathText(prefix, path))}.`,
    });
  return {
    origin,
    paths,
    spellings,
    hasWildNames: elements.some(({ name }) => name === '*' || name === '...'),
  };
}
