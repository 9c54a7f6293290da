// Which schema node an element stands for.

import { alternatives, didYouMean, quoted } from '../../base/index.js';
import { adviseLoading, type Problem, unknownName, unknownNode } from '../encoding/problems.js';
import type { DataSchema, NodeSchema } from '../schema/model.js';
import { isParent, rootOf } from '../schema/navigate.js';
import { isEnvelopeNamespace } from './namespaces.js';
import type { XmlHandler, XmlTag } from './parser.js';

function namesakes(parent: NodeSchema, { name }: XmlTag): readonly DataSchema[] {
  return (isParent(parent) && parent.childrenByName.get(name)) || [];
}

/** Without a namespace of its own an element goes by its name, and belongs to its parent's module if it can. */
export function candidatesFor(parent: NodeSchema, tag: XmlTag): readonly DataSchema[] {
  const named = namesakes(parent, tag);
  const exact = named.filter(({ module }) => module.namespace === tag.namespace);
  if (exact.length > 0 || !isEnvelopeNamespace(tag.namespace)) return exact;
  const own = named.filter(({ module }) => parent.kind !== 'root' && module === parent.module);
  return own.length > 0 ? own : named;
}

function listNamespaces(nodes: readonly DataSchema[]): string {
  return alternatives(nodes.map(({ module }) => `xmlns="${module.namespace}"`));
}

export function unknownElement(parent: NodeSchema, tag: XmlTag): Problem {
  const { name, namespace } = tag;
  const named = namesakes(parent, tag);
  const { modulesByNamespace } = rootOf(parent);
  const hint = named.length > 0 ? ` Write it with ${listNamespaces(named)}.` : '';
  const module = modulesByNamespace.get(namespace);
  if (module?.implemented === false)
    return unknownNode(
      name,
      `${module.name} is imported but not implemented.${hint || adviseLoading(parent, module.name)}`,
    );
  if (module || isEnvelopeNamespace(namespace)) {
    return hint
      ? unknownNode(name, `it is not in the namespace ${namespace}.${hint}`)
      : unknownName(parent, name);
  }
  const why = `no module has the namespace ${quoted(namespace)}.${adviseLoading(parent, namespace) || hint || didYouMean(namespace, modulesByNamespace.keys())}`;
  return {
    ...unknownNode(name, why),
    tag: 'unknown-namespace',
    info: { badElement: name, badNamespace: namespace },
  };
}

export function ambiguousElement({ name }: XmlTag, candidates: readonly DataSchema[]): Problem {
  const why = `several modules have it, and its content does not tell which is meant. Write it with ${listNamespaces(candidates)}.`;
  return { ...unknownNode(name, why), what: `Ambiguous node "${name}"` };
}

interface Trail {
  readonly start: DataSchema;
  /** What each open element would be. */
  readonly at: (readonly DataSchema[])[];
}

/** Holds back the content of an element that several modules have, until it fits only one of them. */
export class Undecided implements XmlHandler {
  private readonly events: ((handler: XmlHandler) => void)[] = [];
  private trails: Trail[];
  private depth = 1;

  constructor(
    readonly tag: XmlTag,
    candidates: readonly DataSchema[],
  ) {
    this.trails = candidates.map((start) => ({ start, at: [[start]] }));
  }

  get candidates(): DataSchema[] {
    return this.trails.map(({ start }) => start);
  }

  get isClosed(): boolean {
    return this.depth === 0;
  }

  open(tag: XmlTag): void {
    this.events.push((handler) => handler.open(tag));
    this.depth++;
    for (const { at } of this.trails)
      at.push((at.at(-1) ?? []).flatMap((parent) => candidatesFor(parent, tag)));
    // An element that fits none of them is a mistake, and says nothing.
    const fitting = this.trails.filter(({ at }) => at.at(-1)?.length);
    if (fitting.length > 0) this.trails = fitting;
  }

  text(text: string, verbatim?: boolean): void {
    this.events.push((handler) => handler.text(text, verbatim));
  }

  close(): void {
    this.events.push((handler) => handler.close());
    this.depth--;
    for (const { at } of this.trails) at.pop();
  }

  replay(handler: XmlHandler): void {
    for (const event of this.events) event(handler);
  }
}
