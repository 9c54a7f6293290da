// An element of a file that is no configuration of the loaded modules.
import { findLandmarks, fitsClosely, type Landmarks } from '../encoding/landmarks.js';
import type { ForeignData, Leniency } from '../encoding/leniency.js';
import type { Problem } from '../encoding/problems.js';
import { findNamesakes, isOfOtherRevision, skipNode } from '../encoding/skipping.js';
import { explainName } from '../encoding/spelling.js';
import type { DataSchema, ParentSchema, Schema } from '../schema/model.js';
import { descendantsOf, findChild, rootOf } from '../schema/navigate.js';
import { isEnvelopeNamespace } from './namespaces.js';
import type { XmlHandler, XmlTag } from './parser.js';

/** Counts how many of the names within an element are known, if it is read as `node`. */
class Reading {
  names = 0;
  known = 0;
  /** What each open element would be. */
  private readonly at: (DataSchema | undefined)[];

  constructor(readonly node: DataSchema) {
    this.at = [node];
  }

  get isClosed(): boolean {
    return this.at.length === 0;
  }

  open(name: string): void {
    const around = this.at.at(-1);
    const node = around && findChild(around, name);
    this.at.push(node);
    this.names++;
    if (node) this.known++;
  }

  close(): void {
    this.at.pop();
  }
}

/** Takes the events within the element, and keeps only what decides whether it may be left out. */
export class ForeignElement implements XmlHandler {
  /** The texts of its children. */
  readonly leaves = new Map<string, string>();
  private value: string | undefined = '';
  private holds: DataSchema | undefined;
  private child = '';
  private depth = 1;
  private readonly root: Schema;
  private readonly landmarks: Landmarks;
  /** Of the element itself, as each known node that has its name. */
  private readonly readings: readonly Reading[];
  /** Those, and the readings of the open elements within it that have a landmark's name. */
  private openReadings: readonly Reading[];

  constructor(
    private readonly parent: ParentSchema,
    readonly tag: XmlTag,
    private readonly leniency: Leniency,
    /** The state node that it stands for, if any. */
    readonly state?: DataSchema,
  ) {
    this.root = rootOf(parent);
    this.landmarks = findLandmarks(this.root, leniency);
    this.readings = findNamesakes(parent, tag.name, leniency).map((node) => new Reading(node));
    this.openReadings = this.readings;
  }

  get isClosed(): boolean {
    return this.depth === 0;
  }

  open({ name, namespace }: XmlTag): void {
    this.value = undefined;
    if (++this.depth === 2) this.child = name;
    if (this.state) {
      if (!this.leaves.has(this.child)) this.leaves.set(this.child, '');
      return;
    }
    for (const reading of this.openReadings) reading.open(name);
    const { root, landmarks } = this;
    const isNamed = ({ module }: DataSchema): boolean => module.namespace === namespace;
    this.holds ??= root.childrenByName.get(name)?.find(isNamed) ?? landmarks.called(name).find(isNamed);
    const begun = landmarks.distinctiveCalled(name).map((node) => new Reading(node));
    if (begun.length > 0) this.openReadings = [...this.openReadings, ...begun];
  }

  text(text: string): void {
    if (this.value !== undefined) this.value += text;
    else if (this.state && this.depth === 2) this.leaves.set(this.child, text);
    this.holds ??= this.landmarks.findQuoted(text);
  }

  close(): void {
    if (--this.depth === 0) return;
    for (const reading of this.openReadings) reading.close();
    const closed = this.openReadings.filter(({ isClosed }) => isClosed);
    this.holds ??= closed.find(({ known, names }) => fitsClosely(known, names))?.node;
    if (closed.length > 0) this.openReadings = this.openReadings.slice(0, -closed.length);
  }

  /** Why it cannot be left out, or nothing once it has been. */
  skip(problem: Problem, position: ForeignData['position']): Problem | undefined {
    const { parent, holds, readings, leniency } = this;
    const { name, namespace } = this.tag;
    const module = isEnvelopeNamespace(namespace) ? undefined : namespace;
    const isOurs =
      module === undefined
        ? [...descendantsOf(parent)].some((node) => node.name === name)
        : this.root.modulesByNamespace.get(module)?.implemented;
    if (isOurs && !isOfOtherRevision(parent, name, leniency))
      return explainName(parent, name, problem, leniency);
    const data = { kind: 'node', parent, name, module, value: this.value?.trim(), position } as const;
    const countKnown = (node: DataSchema): number => readings.find((each) => each.node === node)?.known ?? 0;
    const names = readings[0]?.names ?? 0;
    const refusal = skipNode(data, { holds, names, countKnown }, problem, leniency);
    return refusal && module === undefined ? explainName(parent, name, refusal, leniency) : refusal;
  }
}
