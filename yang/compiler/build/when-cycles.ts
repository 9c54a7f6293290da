// RFC 7950 §7.21.5: when expressions must not depend on one another in a circle.
import type { DataSchema, NodeSchema, Schema, When } from '../../schema/model.js';
import { descendantsOf, isParent, lineageOf, rootOf, schemaPath } from '../../schema/navigate.js';
import type { Expression, Step } from '../../xpath/ast.js';

/** The nodes of each cycle, described in a sentence, by the first of them. */
export function findWhenCycles(schema: Schema): Map<DataSchema, string> {
  const cycles = new Map<DataSchema, string>();
  const finished = new Set<DataSchema>();
  const trail: DataSchema[] = [];

  function visit(node: DataSchema): void {
    if (node.whens.length === 0 || finished.has(node)) return;
    if (trail.includes(node)) {
      const cycle = [...trail.slice(trail.indexOf(node)), node].map(schemaPath).join(' -> ');
      cycles.set(node, `The "when" conditions of these nodes depend on one another in a circle: ${cycle}.`);
      return;
    }
    trail.push(node);
    for (const when of node.whens) for (const other of dependenciesOf(node, when)) visit(other);
    trail.pop();
    finished.add(node);
  }

  for (const node of descendantsOf(schema)) visit(node);
  return cycles;
}

/** libyang refuses these. RFC 7950 §7.21.5 gives them a meaning, though hardly the one that was meant. */
export function describeSelfWhens(schema: Schema): string[] {
  const notes = new Map<When, string>();
  for (const node of descendantsOf(schema)) {
    for (const when of node.config ? node.whens : []) {
      if (notes.has(when)) continue;
      const own = readBy(node, when).find((other) => !isParent(other) && isGoverned(other, when));
      if (!own) continue;
      notes.set(
        when,
        `The "when" of ${schemaPath(node)} tests ${schemaPath(own)}, which it governs, and which has no value while it is decided.`,
      );
    }
  }
  return [...notes.values()];
}

function isGoverned(node: DataSchema, when: When): boolean {
  return lineageOf(node).some((each) => 'whens' in each && each.whens.includes(when));
}

/** Only nodes that are certain to be read, unlike the reach that validation uses: no module is refused on a guess. */
function readBy(node: DataSchema, when: When): DataSchema[] {
  const current = when.context === 'self' ? node : node.parent;
  const read: DataSchema[] = [];
  trace(when.xpath.root, current, { current, read });
  return read;
}

/** What the condition itself governs is taken out of the tree while it is evaluated. */
function dependenciesOf(node: DataSchema, when: When): DataSchema[] {
  const above = new Set<NodeSchema>(lineageOf(node));
  return readBy(node, when).filter((other) => !above.has(other) && !isGoverned(other, when));
}

interface Tracing {
  readonly current: NodeSchema;
  readonly read: DataSchema[];
}

/** Notes the nodes that an expression names. Gives the one that it selects, where that is plain. */
function trace(expression: Expression, context: NodeSchema, tracing: Tracing): NodeSchema | undefined {
  switch (expression.kind) {
    case 'path': {
      const { start, steps } = expression;
      let node: NodeSchema | undefined = start === 'root' ? rootOf(context) : context;
      if (typeof start === 'object') node = trace(start, context, tracing);
      for (const step of steps) node &&= traceStep(step, node, tracing);
      return node;
    }
    case 'call':
      for (const argument of expression.args) trace(argument, context, tracing);
      return expression.name === 'current' ? tracing.current : undefined;
    case 'binary':
      for (const side of [expression.left, expression.right]) {
        // "." names no node, and yet reads one.
        const compared = trace(side, context, tracing);
        if (compared === tracing.current && 'type' in compared) tracing.read.push(compared);
      }
      return undefined;
    default:
      return undefined;
  }
}

function traceStep(
  { axis, test, predicates }: Step,
  from: NodeSchema,
  tracing: Tracing,
): NodeSchema | undefined {
  if (axis === 'self') return from;
  if (axis === 'parent') return from.parent;
  if (axis !== 'child' || test.kind !== 'name' || !isParent(from)) return undefined;
  const child = from.childrenByName.get(test.name ?? '')?.find(({ module }) => module.name === test.module);
  if (!child) return undefined;
  tracing.read.push(child);
  for (const predicate of predicates) trace(predicate, child, tracing);
  return child;
}
