// The state of one read: what the sources give, over what OpenConfig's `state` containers mirror.

import type { Job } from '../../base/index.js';
import { addTo } from '../../base/index.js';
import type {
  DataSchema,
  Entries,
  Meter,
  Node,
  NodeSchema,
  RepeatedSchema,
  Schema,
  Slot,
} from '../../yang/index.js';
import {
  Cursor,
  childSchemas,
  entriesOf,
  findChild,
  findDescendant,
  isRepeated,
  isSameNode,
  keysAlong,
  mayRepeat,
  positionSlot,
  schemaPath,
  withSlot,
} from '../../yang/index.js';
import { mirror, mirroredBy, overlay } from './mirror.js';
import type { BoundSource } from './request.js';
import { NodeMaker } from './state-nodes.js';

/** The answers for so many parents are kept, so that a read of a few asks no source twice. */
const MOST_KEPT = 1024;

const parentsBySchema = new WeakMap<Schema, Map<string, NodeSchema | undefined>>();

/** The nodes of this schema that a source gives. */
export function findServed(schema: Schema, source: BoundSource): DataSchema[] {
  const parents = parentsBySchema.get(schema) ?? new Map<string, NodeSchema | undefined>([['/', schema]]);
  if (!parents.has(source.parent))
    parentsBySchema.set(schema, parents.set(source.parent, findDescendant(schema, source.parent)));
  const parent = parents.get(source.parent);
  const served: DataSchema[] = [];
  for (const name of source.children) {
    const child = parent && findChild(parent, name);
    if (!parent || !child) continue;
    if (child.config || ('config' in parent && !parent.config))
      throw new Error(`A provider names ${schemaPath(child)}, which is not a state child of configuration.`);
    served.push(child);
  }
  return served;
}

/** The same instance in a tree without state, so that a source cannot end up asking itself. */
function withoutState(cursor: Cursor, tree = { ...cursor.tree, state: undefined }): Cursor {
  const { schema, data, parent, implicit } = cursor;
  return new Cursor(schema, data, parent && withoutState(parent, tree), tree, implicit);
}

function mergeEntries(list: RepeatedSchema, first: Entries, second: Entries): Entries {
  const merged = mayRepeat(list)
    ? [...first, ...second]
    : [
        ...Array.from(first, (entry) => mergeNodes(list, entry, second.get(entry) ?? [])),
        ...[...second].filter((entry) => !first.get(entry)),
      ];
  return entriesOf(
    list,
    merged.map((entry, position) => withSlot(entry, positionSlot(list), position)),
  );
}

function mergeNodes(schema: DataSchema, first: Node, second: Node): Node {
  const children = childSchemas(schema);
  const slots = children.map((child) =>
    merge(child, first[child.slot] as Slot | undefined, second[child.slot] as Slot | undefined),
  );
  return [...slots, second[children.length] ?? first[children.length]];
}

/** What two sources give for one child is merged as two edits would be. */
function merge(schema: DataSchema, first: Slot | undefined, second: Slot | undefined): Slot | undefined {
  if (first === undefined || second === undefined) return first === undefined ? second : first;
  if (isRepeated(schema)) return mergeEntries(schema, first as Entries, second as Entries);
  return schema.kind === 'container' ? mergeNodes(schema, first as Node, second as Node) : second;
}

/** What the sources have given for one instance of their parent. */
interface Answers {
  readonly parent: Cursor;
  readonly key: string;
  readonly nodes: Map<BoundSource, Node>;
  readonly slots: Map<DataSchema, Slot | undefined>;
}

export interface StateOptions {
  /** Told of the sources' work, so that the read pauses. */
  readonly meter?: Meter;
  /** Leaves out each child that a volatile source has a part in. */
  readonly withoutVolatile?: boolean;
}

/** A source is asked when its nodes are looked at. A volatile one is asked once for each parent. */
export class State {
  private readonly sources = new Map<NodeSchema, BoundSource[]>();
  /** The children that have a source, and their ancestors: whether one of those sources is volatile. */
  private readonly volatility = new Map<NodeSchema, boolean>();
  private readonly kept = new Map<NodeSchema, Map<string, Answers>>();
  private readonly latest = new Map<NodeSchema, Answers>();
  private room = MOST_KEPT;

  constructor(
    schema: Schema,
    sources: readonly BoundSource[],
    private readonly options: StateOptions = {},
  ) {
    for (const source of sources) {
      const isVolatile = !source.basis;
      for (const child of findServed(schema, source)) {
        addTo(this.sources, child, source);
        for (let node: NodeSchema | undefined = child; node; node = node.parent) {
          const known = this.volatility.get(node);
          if (known || known === isVolatile) break;
          this.volatility.set(node, isVolatile);
        }
      }
    }
  }

  /** Whether anything produces this state child of a configuration node. */
  serves(child: DataSchema): boolean {
    return !this.omits(child) && (this.sources.has(child) || mirroredBy(child) !== undefined);
  }

  /** Which sources give a node, or something above or below it. */
  findSources(node: NodeSchema): 'none' | 'steady' | 'volatile' {
    const isVolatile = this.volatility.get(node);
    if (isVolatile !== undefined) return isVolatile ? 'volatile' : 'steady';
    const { parent } = node;
    return parent && 'config' in parent && !parent.config ? this.findSources(parent) : 'none';
  }

  /** Waits for the sources of the nodes that a read can reach. */
  async ready(findReach: () => ReadonlySet<NodeSchema>, job: Job): Promise<void> {
    const slow = [...this.sources].filter(([, sources]) => sources.some(({ ready }) => ready));
    if (slow.length === 0) return;
    const reach = findReach();
    const needed = slow.flatMap(([child, sources]) =>
      reach.has(child) && !this.omits(child) ? sources : [],
    );
    await Promise.all([...new Set(needed)].map((source) => source.ready?.(job)));
  }

  readonly slotOf = (parent: Cursor, child: DataSchema): Slot | undefined => {
    if (this.omits(child)) return undefined;
    const config = mirroredBy(child);
    return overlay(child, config && mirror(parent, config, child), this.given(parent, child));
  };

  private omits(child: NodeSchema): boolean {
    return this.options.withoutVolatile === true && this.volatility.get(child) === true;
  }

  private given(parent: Cursor, child: DataSchema): Slot | undefined {
    const sources = this.sources.get(child);
    if (!sources) return undefined;
    const answers = this.findAnswers(parent);
    if (answers.slots.has(child)) return answers.slots.get(child);
    let slot: Slot | undefined;
    for (const source of sources) {
      const node = answers.nodes.get(source) ?? this.ask(source, answers);
      slot = merge(child, slot, node[child.slot] as Slot | undefined);
    }
    answers.slots.set(child, slot);
    return slot;
  }

  private findAnswers(parent: Cursor): Answers {
    const latest = this.latest.get(parent.schema);
    if (latest && isSameNode(latest.parent, parent)) return latest;
    const key = JSON.stringify(keysAlong(parent.path()));
    const answers = this.kept.get(parent.schema)?.get(key) ?? {
      parent,
      key,
      nodes: new Map(),
      slots: new Map(),
    };
    this.latest.set(parent.schema, answers);
    return answers;
  }

  private ask(source: BoundSource, answers: Answers): Node {
    const { parent } = answers;
    // Nothing tells how long a source takes.
    this.options.meter?.askForPause();
    const maker = new NodeMaker(parent, !source.basis, this.options.meter);
    const node = maker.makeChildren(source.read(withoutState(parent)) || {});
    for (const child of childSchemas(parent.schema)) {
      if (node[child.slot] !== undefined && !this.sources.get(child)?.includes(source))
        maker.fail(`Its provider does not declare "${child.name}".`);
    }
    answers.nodes.set(source, node);
    if (!source.basis || this.room-- > 0)
      this.kept.set(parent.schema, (this.kept.get(parent.schema) ?? new Map()).set(answers.key, answers));
    return node;
  }
}
