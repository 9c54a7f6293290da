// An element of a file that is no configuration of the loaded modules.
import type { ForeignData, Leniency } from '../encoding/leniency.js';
import type { Problem } from '../encoding/problems.js';
import { skipNode } from '../encoding/skipping.js';
import { explainName } from '../encoding/spelling.js';
import type { DataSchema, ParentSchema, Schema } from '../schema/model.js';
import { descendantsOf, rootOf } from '../schema/navigate.js';
import { isEnvelopeNamespace } from './namespaces.js';
import type { XmlHandler, XmlTag } from './parser.js';
import { unknownElement } from './resolve.js';

/** Takes the events within the element, and keeps only what decides whether it may be left out. */
export class ForeignElement implements XmlHandler {
  /** The texts of its children. */
  readonly leaves = new Map<string, string>();
  private value: string | undefined = '';
  private holds: DataSchema | undefined;
  private child = '';
  private depth = 1;

  constructor(
    private readonly root: Schema,
    readonly tag: XmlTag,
    /** The state node that it stands for, if any. */
    readonly state?: DataSchema,
  ) {}

  get isClosed(): boolean {
    return this.depth === 0;
  }

  open({ name, namespace }: XmlTag): void {
    this.value = undefined;
    this.holds ??= this.root.childrenByName.get(name)?.find(({ module }) => module.namespace === namespace);
    if (++this.depth === 2) this.child = name;
  }

  text(text: string): void {
    if (this.value !== undefined) this.value += text;
    else if (this.state && this.depth === 2) this.leaves.set(this.child, text);
  }

  close(): void {
    this.depth--;
  }

  /** Why it cannot be left out, or nothing once it has been. */
  skip(parent: ParentSchema, position: ForeignData['position'], leniency: Leniency): Problem | undefined {
    const { name, namespace } = this.tag;
    const problem = unknownElement(parent, this.tag);
    const module = isEnvelopeNamespace(namespace) ? undefined : namespace;
    const isOurs =
      module === undefined
        ? [...descendantsOf(parent)].some((node) => node.name === name)
        : rootOf(parent).modulesByNamespace.get(module)?.implemented;
    if (isOurs) return explainName(parent, name, problem, leniency);
    const data = { kind: 'node', parent, name, module, value: this.value?.trim(), position } as const;
    const refusal = skipNode(data, this.holds, problem, leniency);
    return refusal && module === undefined ? explainName(parent, name, refusal, leniency) : refusal;
  }
}
