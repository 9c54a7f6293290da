// An element of a file that is no configuration of the loaded modules.
import type { ForeignData, Leniency } from '../encoding/leniency.js';
import type { Problem } from '../encoding/problems.js';
import { skipNode } from '../encoding/skipping.js';
import { explainName } from '../encoding/spelling.js';
import type { DataSchema, ParentSchema } from '../schema/model.js';
import { descendantsOf, findChild, rootOf } from '../schema/navigate.js';
import { isEnvelopeNamespace } from './namespaces.js';
import type { XmlHandler, XmlTag } from './parser.js';

/** Takes the events within the element, and keeps only what decides whether it may be left out. */
export class ForeignElement implements XmlHandler {
  /** The texts of its children. */
  readonly leaves = new Map<string, string>();
  private value: string | undefined = '';
  private holds: DataSchema | undefined;
  private child = '';
  private depth = 1;
  private names = 0;
  /** For each of the parent's children with its name: what each open element would be, and how many fit. */
  private readonly readings: { readonly at: (DataSchema | undefined)[]; known: number }[];

  constructor(
    private readonly parent: ParentSchema,
    readonly tag: XmlTag,
    /** The state node that it stands for, if any. */
    readonly state?: DataSchema,
  ) {
    this.readings = (parent.childrenByName.get(tag.name) ?? []).map((node) => ({ at: [node], known: 0 }));
  }

  get isClosed(): boolean {
    return this.depth === 0;
  }

  open({ name, namespace }: XmlTag): void {
    this.value = undefined;
    this.holds ??= rootOf(this.parent)
      .childrenByName.get(name)
      ?.find(({ module }) => module.namespace === namespace);
    if (++this.depth === 2) this.child = name;
    this.names++;
    for (const reading of this.readings) {
      const around = reading.at.at(-1);
      const node = around && findChild(around, name);
      reading.at.push(node);
      if (node) reading.known++;
    }
  }

  text(text: string): void {
    if (this.value !== undefined) this.value += text;
    else if (this.state && this.depth === 2) this.leaves.set(this.child, text);
  }

  close(): void {
    if (--this.depth > 0) for (const { at } of this.readings) at.pop();
  }

  /** Why it cannot be left out, or nothing once it has been. */
  skip(problem: Problem, position: ForeignData['position'], leniency: Leniency): Problem | undefined {
    const { parent, holds, names, readings } = this;
    const { name, namespace } = this.tag;
    const module = isEnvelopeNamespace(namespace) ? undefined : namespace;
    const isOurs =
      module === undefined
        ? [...descendantsOf(parent)].some((node) => node.name === name)
        : rootOf(parent).modulesByNamespace.get(module)?.implemented;
    if (isOurs) return explainName(parent, name, problem, leniency);
    const data = { kind: 'node', parent, name, module, value: this.value?.trim(), position } as const;
    const countKnown = (node: DataSchema): number => readings.find(({ at }) => at[0] === node)?.known ?? 0;
    const refusal = skipNode(data, { holds, names, countKnown }, problem, leniency);
    return refusal && module === undefined ? explainName(parent, name, refusal, leniency) : refusal;
  }
}
