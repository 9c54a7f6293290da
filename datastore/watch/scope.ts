// Where a change must lie to alter what a filter selects. The answer errs only on the side of too much.

import { due, type Work } from '../../base/index.js';
import type { DataSchema, InstancePath, NodeSchema, PathStep, Schema } from '../../yang/index.js';
import {
  canBeImplicit,
  depthOf,
  descendantsOf,
  findSubtreesRead,
  isRepeated,
  keyCount,
  lineageOf,
  reachOf,
} from '../../yang/index.js';
import type { Filter } from '../read/filter.js';
import { mirroredBy } from '../read/mirror.js';
import { leadingKeysOf, type Pattern, patternsOf } from '../read/subtree-pattern.js';

/** Each path stands for a subtree, and a list without keys for all of its entries. */
export type Scope = readonly InstancePath[];

const EVERYTHING: Scope = [[]];
const MOST_PATHS = 4096;

function* pathsOfPattern(pattern: Pattern, above: InstancePath): Generator<InstancePath> {
  const { schema, selects, attributes, conditions, children } = pattern;
  let path = above;
  if ('slot' in schema) {
    const keys = isRepeated(schema) ? leadingKeysOf(pattern) : [];
    const isOneEntry = isRepeated(schema) && keys.length > 0 && keys.length === keyCount(schema);
    path = [...above, isOneEntry ? { schema, keys } : { schema }];
  }
  if (selects || attributes.length > 0) yield path;
  else for (const child of new Set([...conditions.flat(), ...children])) yield* pathsOfPattern(child, path);
}

function* pathsOfPatterns(patterns: readonly Pattern[]): Generator<InstancePath> {
  for (const pattern of patterns) yield* pathsOfPattern(pattern, []);
}

/** A `state` container changes with the `config` container that it mirrors. */
function findOriginal(path: InstancePath): InstancePath[] {
  const top = path.findIndex(({ schema }) => 'slot' in schema && !schema.config);
  const config = top < 0 ? undefined : mirroredBy((path[top] as PathStep).schema as DataSchema);
  return config ? [[...path.slice(0, top), { schema: config }]] : [];
}

export class Scopes {
  private readonly depths = new Map<NodeSchema, number>();

  constructor(private readonly schema: Schema) {}

  *find(filter: Filter | undefined): Work<Scope> {
    if (!filter) return EVERYTHING;
    const binding = { messagesBelow: () => [], countsLevels: false };
    const paths =
      filter.kind === 'xpath'
        ? findSubtreesRead(filter.xpath, this.schema)
        : pathsOfPatterns(yield* patternsOf(this.schema, filter.nodes, binding));
    const scope: InstancePath[] = [];
    for (const path of paths) {
      for (const each of [path, ...findOriginal(path)])
        scope.push(each.slice(0, yield* this.findDecidingDepth(each.at(-1)?.schema ?? this.schema)));
      if (scope.length > MOST_PATHS) return EVERYTHING;
      if (due()) yield;
    }
    return scope;
  }

  /** The depth of the lowest ancestor that holds all that decides, through `when`, which defaults a node has. */
  private *findDecidingDepth(node: NodeSchema): Work<number> {
    const known = node.kind === 'root' ? 0 : this.depths.get(node);
    if (known !== undefined) return known;
    const lineage = lineageOf(node);
    let depth = depthOf(node);
    for (const each of [...lineage, ...descendantsOf(node)]) {
      if (due()) yield;
      if (!('slot' in each) || !canBeImplicit(each)) continue;
      for (const { xpath, context } of each.whens)
        depth = Math.min(depth, reachOf(xpath, context === 'self' ? each : each.parent).anchorDepth);
    }
    if (depth < lineage.length) depth = yield* this.findDecidingDepth(lineage[depth - 1] ?? this.schema);
    this.depths.set(node, depth);
    return depth;
  }
}
