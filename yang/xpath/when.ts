// RFC 7950 §7.21.5.
import type { Conditions, Cursor } from '../data/cursor.js';
import type { ChoiceSchema, DataSchema, When } from '../schema/model.js';
import { compiledBoolean } from './compile.js';
import { initialContext, messageAround } from './context.js';
import { DummyNode, isSameNode } from './nodes.js';

type Conditional = DataSchema | ChoiceSchema;

function holds(when: When, parent: Cursor, child: Conditional): boolean {
  const dummy = when.context === 'self' && child.kind !== 'choice' ? new DummyNode(parent, child) : undefined;
  const removes = (schema: DataSchema): boolean =>
    dummy ? schema === child : schema.parent === parent.schema && schema.whens.includes(when);
  const scene = {
    configOnly: child.config,
    message: messageAround(parent),
    alteration: { removes, dummy },
    view: undefined,
    meter: undefined,
    steps: 0,
  };
  return compiledBoolean(when.xpath)(initialContext(dummy ?? parent, scene)) === true;
}

function evaluate(parent: Cursor, child: Conditional): When | undefined {
  return child.whens.find((when) => !holds(when, parent, child));
}

/**
 * The conditions of one tree. One may look at a default, which has conditions of its own, so evaluations nest.
 * They never pause, and both collections are empty again when the outermost has ended.
 */
export class TreeConditions implements Conditions {
  /** Cuts cycles. Within one, which YANG forbids, a default is not in use. */
  private readonly underway = new Set<Conditional>();
  /** Keeps shared conditions from being worked out again. */
  private readonly settled = new Map<
    Conditional,
    { readonly parent: Cursor; readonly failing: When | undefined }
  >();

  findFailing(parent: Cursor, child: Conditional): When | undefined {
    const { underway, settled } = this;
    if (underway.has(child)) return child.whens[0];
    const known = settled.get(child);
    if (known && isSameNode(known.parent, parent)) return known.failing;
    underway.add(child);
    try {
      const failing = evaluate(parent, child);
      if (underway.size > 1) settled.set(child, { parent, failing });
      return failing;
    } finally {
      underway.delete(child);
      if (underway.size === 0 && settled.size > 0) settled.clear();
    }
  }
}

/** The first condition of a child that is false. */
export function failingWhen(parent: Cursor, child: Conditional): When | undefined {
  if (child.whens.length === 0) return undefined;
  const { conditions } = parent.tree;
  return conditions ? conditions.findFailing(parent, child) : evaluate(parent, child);
}
