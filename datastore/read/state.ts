import type { Job } from '../../base/index.js';
import { addTo, assertFitsHeap } from '../../base/index.js';
import type { DataSchema, Fragment, NodeSchema, ParentSchema, Schema, Slot } from '../../yang/index.js';
import {
  Cursor,
  ErrorList,
  findChild,
  findDescendant,
  formatPath,
  limitsOf,
  Refusal,
  readJson,
  schemaPath,
  treeOf,
} from '../../yang/index.js';
import { estimateTreeBytes } from '../json-size.js';
import { mirror, mirroredBy, overlay } from './mirror.js';
import type { BoundProvider } from './request.js';

/** The same instance in a tree without state, so that a provider cannot end up asking itself. */
function withoutState(cursor: Cursor, tree = { ...cursor.tree, state: undefined }): Cursor {
  const { schema, data, parent, implicit } = cursor;
  return new Cursor(schema, data, parent && withoutState(parent, tree), tree, implicit);
}

/** Bad state is a fault of the server, and must not pass for a refusal of the client's request. */
function checked<T>(parent: Cursor, produce: () => T): T {
  try {
    return produce();
  } catch (cause) {
    if (!(cause instanceof Refusal)) throw cause;
    throw new Error(`The state produced for ${formatPath(parent.path())} is not valid: ${cause.message}`, {
      cause,
    });
  }
}

interface Produced {
  readonly fragments: Map<BoundProvider, Fragment>;
  readonly slots: Map<DataSchema, Slot | undefined>;
}

/** The state of one read. A provider is asked when its nodes are first looked at, and once for each parent. */
export class State {
  private readonly providers = new Map<NodeSchema, BoundProvider[]>();
  private readonly produced = new Map<string, Produced>();

  constructor(schema: Schema, providers: readonly BoundProvider[]) {
    for (const provider of providers) {
      const parent = provider.parent === '/' ? schema : findDescendant(schema, provider.parent);
      if (!parent) continue;
      for (const child of provider.children.flatMap((name) => findChild(parent, name) ?? [])) {
        if (child.config || ('config' in parent && !parent.config)) {
          throw new Error(
            `A provider names ${schemaPath(child)}, which is not a state child of configuration.`,
          );
        }
        addTo(this.providers, child, provider);
      }
    }
  }

  /** Whether anything produces this state child of a configuration node. */
  serves(child: DataSchema): boolean {
    return this.providers.has(child) || mirroredBy(child) !== undefined;
  }

  /** Waits for the providers of the nodes that a read can reach. */
  async ready(findReach: () => ReadonlySet<NodeSchema>, job: Job): Promise<void> {
    const slow = [...this.providers].filter(([, providers]) => providers.some(({ ready }) => ready));
    if (slow.length === 0) return;
    const reach = findReach();
    const needed = new Set(slow.flatMap(([child, providers]) => (reach.has(child) ? providers : [])));
    await Promise.all([...needed].map((provider) => provider.ready?.(job)));
  }

  readonly slotOf = (parent: Cursor, child: DataSchema): Slot | undefined => {
    const config = mirroredBy(child);
    return overlay(child, config && mirror(parent, config, child), this.given(parent, child));
  };

  private given(parent: Cursor, child: DataSchema): Slot | undefined {
    const providers = this.providers.get(child);
    if (!providers) return undefined;
    const path = formatPath(parent.path());
    const produced: Produced = this.produced.get(path) ?? { fragments: new Map(), slots: new Map() };
    this.produced.set(path, produced);
    if (!produced.slots.has(child)) {
      const parts = providers.map((provider) => {
        const fragment = produced.fragments.get(provider) ?? this.ask(provider, parent);
        produced.fragments.set(provider, fragment);
        return fragment.map((slot, index) => (index === child.slot ? slot : undefined));
      });
      const node = checked(parent, () => treeOf(child.parent, parts));
      produced.slots.set(child, node[child.slot] as Slot | undefined);
    }
    return produced.slots.get(child);
  }

  private ask(provider: BoundProvider, parent: Cursor): Fragment {
    const json = provider.read(withoutState(parent));
    if (!json) return [];
    assertFitsHeap(estimateTreeBytes(json));
    const schema = parent.schema as ParentSchema;
    return checked(parent, () => {
      const errors = new ErrorList(limitsOf(schema));
      const fragment = readJson(schema, json, { report: errors.report, state: true });
      for (const child of schema.children) {
        if (fragment[child.slot] === undefined || this.providers.get(child)?.includes(provider)) continue;
        errors.report({ tag: 'unknown-element', message: `Its provider does not declare "${child.name}".` });
      }
      errors.throwIfAny();
      return fragment;
    });
  }
}
