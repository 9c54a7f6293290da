// How known data is recognised within an unknown node, which then is a wrapper and must not be left out.
import type { DataSchema, ParentSchema, Schema } from '../schema/model.js';
import { lineageOf, schemaPath } from '../schema/navigate.js';
import type { ModelKnowledge } from './leniency.js';

const NONE: readonly DataSchema[] = [];

/** The containers and lists of the essential places. */
export class Landmarks {
  private readonly all = new Map<string, readonly DataSchema[]>();
  private readonly distinctive = new Map<string, readonly DataSchema[]>();
  /** The top-level nodes that have an essential place in them. */
  private readonly tops = new Set<DataSchema>();

  constructor(
    root: Schema,
    private readonly places: ModelKnowledge['essentialPlaces'],
  ) {
    this.collect(root);
  }

  called(name: string): readonly DataSchema[] {
    return this.all.get(name) ?? NONE;
  }

  /**
   * Those that a name may stand for whatever its module: the outermost, and those on the way to conditions and
   * actions. The others, such as `community-set`, look the same in vendors' own models.
   */
  distinctiveCalled(name: string): readonly DataSchema[] {
    return this.distinctive.get(name) ?? NONE;
  }

  /** A top-level node in XML or JSON that a tool has saved as a string. */
  findQuoted(text: string): DataSchema | undefined {
    if (!/[<{]/.test(text)) return undefined;
    return [...this.tops].find(
      ({ name, module }) =>
        text.includes(`"${module.name}:${name}"`) ||
        (text.includes(`<${name} `) && text.includes(module.namespace)),
    );
  }

  private collect(parent: ParentSchema, top?: DataSchema): void {
    const { places } = this;
    for (const node of parent.children) {
      if (!node.config || (node.kind !== 'container' && node.kind !== 'list')) continue;
      this.collect(node, top ?? node);
      const path = `${schemaPath(node)}/`;
      if (!places.some((place) => path.startsWith(`${place.path}/`))) continue;
      this.tops.add(top ?? node);
      this.all.set(node.name, [...this.called(node.name), node]);
      const isOutermost = node.kind === 'container' && lineageOf(node).length <= 2;
      if (isOutermost || places.some((place) => place.isLogic && place.path.startsWith(path)))
        this.distinctive.set(node.name, [...this.distinctiveCalled(node.name), node]);
    }
  }
}

const landmarksByPlaces = new WeakMap<ModelKnowledge['essentialPlaces'], WeakMap<Schema, Landmarks>>();

export function findLandmarks(root: Schema, { essentialPlaces }: ModelKnowledge): Landmarks {
  const bySchema = landmarksByPlaces.get(essentialPlaces) ?? new WeakMap<Schema, Landmarks>();
  const landmarks = bySchema.get(root) ?? new Landmarks(root, essentialPlaces);
  landmarksByPlaces.set(essentialPlaces, bySchema.set(root, landmarks));
  return landmarks;
}

/** Vendors use many of the same names, so a node is ours only if nearly all the names within it are known too. */
export function fitsClosely(known: number, names: number): boolean {
  return known >= Math.max(3, 0.8 * names);
}
