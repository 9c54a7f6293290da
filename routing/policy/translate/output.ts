// The entries that a translation adds to the target model's lists.
import type { Cursor, DataSchema, JsonObject, Report, Schema, Value } from '../../../yang/index.js';
import {
  definitionOf,
  type Library,
  type MemberSetKind,
  MODEL_TITLES,
  type ModelName,
  type Subject,
} from '../model.js';
import { attempt, POLICIES, PREFIX_SETS, type SetLayout } from '../readers/reader.js';
import { checkValue, entryOf, nodeAt, objectOf } from './json.js';
import { type Leaves, type ModelWriter, refuse, type Target } from './writer.js';

type Kind = Subject['kind'];

export class Output implements Target {
  readonly model: ModelName;
  private readonly entries = new Map<string, JsonObject[]>();
  private readonly madeNames = new Set<string>();

  constructor(
    readonly writer: ModelWriter,
    readonly schema: Schema,
    /** The input's, whose names are taken. */
    private readonly libraries: readonly Library[],
    readonly report: Report,
  ) {
    this.model = writer.reader.model;
  }

  /** Reports a refusal as an error of this node of the input. */
  attempt<T>(node: Cursor, translate: () => T): T | undefined {
    return attempt(node, translate, this.report);
  }

  layoutOf(kind: MemberSetKind): SetLayout {
    return (
      this.writer.reader.sets.get(kind) ??
      refuse(`The ${MODEL_TITLES[this.model]} model has no ${kind}-sets.`)
    );
  }

  listOf(kind: Kind): DataSchema {
    return nodeAt(this.schema, this.pathOf(kind));
  }

  add(kind: Kind, keys: readonly Value[], leaves: Leaves): void {
    this.addTo(this.pathOf(kind), keys, leaves);
  }

  addTo(list: string, keys: readonly Value[], leaves: Leaves): void {
    const entries = this.entries.get(list) ?? [];
    entries.push(entryOf(nodeAt(this.schema, list), keys, leaves));
    this.entries.set(list, entries);
  }

  /** Defines a set that the input does not have, under the first free name that starts with `stem`. */
  makeSet(kind: MemberSetKind, stem: string, values: readonly Value[]): string {
    const { members } = this.layoutOf(kind);
    checkValue(nodeAt(this.listOf(kind), members), values);
    const isTaken = (name: string): boolean =>
      this.madeNames.has(`${kind} ${name}`) ||
      this.libraries.some((library) => definitionOf(library, { kind, name }));
    let name = stem;
    for (let count = 2; isTaken(name); count++) name = `${stem}-${count}`;
    this.madeNames.add(`${kind} ${name}`);
    this.add(kind, [name], { [members]: [...new Set(values)] });
    return name;
  }

  toJson(): JsonObject {
    return objectOf(this.schema, Object.fromEntries(this.entries));
  }

  private pathOf(kind: Kind): string {
    const list = kind === 'policy' ? POLICIES : kind === 'prefix' ? PREFIX_SETS : this.layoutOf(kind).list;
    return `${this.writer.reader.root}/${list}`;
  }
}
