// Gives each leafref its target (RFC 7950 §9.9).
import type { NodeSchema, Schema, Type, TypedSchema } from '../../schema/model.js';
import { isKey, isParent, lineageOf, schemaPath } from '../../schema/navigate.js';
import type { Statement } from '../../syntax/statement.js';
import type { Expression, PathExpression, Step, XPath } from '../../xpath/ast.js';
import { type Context, demand } from '../context.js';
import { modulesNamedIn } from '../modules/library.js';
import { isOlder } from '../modules/names.js';
import { isClosed, membersOf, type OpenLeafref, type OpenType } from '../types/types.js';
import type { Expressions } from './expressions.js';
import type { PendingLeaf } from './nodes.js';

/** Why a path leads nowhere. */
class DeadEnd extends Error {}

export class Leafrefs {
  private readonly pending: Map<TypedSchema, PendingLeaf>;
  private readonly outcomes = new Map<TypedSchema, boolean | 'resolving'>();

  constructor(
    leaves: readonly PendingLeaf[],
    private readonly schema: Schema,
    private readonly expressions: Expressions,
    private readonly context: Context,
  ) {
    this.pending = new Map(leaves.map((leaf) => [leaf.node, leaf]));
  }

  /** Completes a leaf's type, after those of its targets. Tells whether that succeeded. */
  settle(node: TypedSchema): boolean {
    const leaf = this.pending.get(node);
    if (!leaf) return false;
    if (isClosed(leaf.derived.type)) return true;
    const outcome = this.outcomes.get(node);
    if (outcome === 'resolving') {
      this.context.report(leaf.draft.statement, `The leafref ${schemaPath(node)} leads back to itself.`);
    }
    if (outcome !== undefined) return outcome === true;
    this.outcomes.set(node, 'resolving');
    const type = this.close(leaf.derived.type, node);
    if (type) leaf.node.type = type;
    this.outcomes.set(node, type !== undefined);
    return type !== undefined;
  }

  private close(type: OpenType, node: TypedSchema): Type | undefined {
    const attempts = membersOf(type).map((member) =>
      member.kind === 'leafref' ? this.resolve(member, node) : member,
    );
    const members = attempts.filter((member) => member !== undefined);
    if (members.length < attempts.length) return undefined;
    return type.kind === 'union' ? { ...type, members } : members[0];
  }

  private resolve(leafref: OpenLeafref, node: TypedSchema): Type | undefined {
    const path = this.readPath(leafref.path, node);
    if (!path) return undefined;
    for (const module of modulesNamedIn(path.source, this.context.names.unitOf(leafref.path)))
      demand(this.context, module);
    try {
      const target = this.follow(path.root as PathExpression, node);
      checkTarget(target, node, leafref);
      return this.settle(target) ? { ...leafref, path, target } : undefined;
    } catch (error) {
      if (!(error instanceof DeadEnd)) throw error;
      this.refuse(leafref.path, node, error.message);
      return undefined;
    }
  }

  /**
   * RFC 7950 §6.4.1 gives a name without a prefix to the module that uses the path. YANG 1.0 modules such as
   * OpenConfig's mean their own, as pyang has it, so that reading is taken where the other leads nowhere.
   */
  private readPath(statement: Statement, node: TypedSchema): XPath | undefined {
    const path = this.expressions.parse(statement, node.module.name);
    const { module, version } = this.context.names.unitOf(statement);
    const root = path?.root as PathExpression | undefined;
    const test = root?.start === 'root' ? root.steps[0]?.test : undefined;
    if (version !== '1' || test?.kind !== 'name' || test.module !== node.module.name) return path;
    const namesakes = this.schema.childrenByName.get(test.name ?? '') ?? [];
    if (module.name === node.module.name || namesakes.some((each) => each.module === node.module))
      return path;
    demand(this.context, module);
    return this.expressions.parse(statement, module.name);
  }

  private refuse(path: Statement, node: TypedSchema, reason: string): void {
    this.context.report(path, `The path "${path.argument}" of the leafref ${schemaPath(node)} ${reason}`);
  }

  private follow(path: PathExpression, current: TypedSchema): TypedSchema {
    let node: NodeSchema = path.start === 'root' ? this.schema : current;
    for (const step of path.steps) {
      node = this.step(node, step, current);
      this.checkPredicates(node, step.predicates, current);
    }
    if (node.kind === 'leaf' || node.kind === 'leaf-list') return node;
    throw new DeadEnd(`leads to ${schemaPath(node)}, which is not a leaf or a leaf-list.`);
  }

  private step(from: NodeSchema, { test }: Step, current: TypedSchema): NodeSchema {
    if (test.kind !== 'name') {
      if (!from.parent) throw new DeadEnd('goes up beyond the root.');
      return from.parent;
    }
    // §6.4.1: of all operations and notifications, only the one around the leafref can be reached.
    const around = lineageOf(current).filter((node) => node.parent === from);
    const children = (isParent(from) && from.childrenByName.get(test.name ?? '')) || [];
    const child = [...children, ...around].find(
      ({ name, module }) => name === test.name && module.name === test.module,
    );
    if (child) return child;
    const reason = this.schema.absent.get(from)?.get(test.name ?? '');
    if (reason) throw new DeadEnd(`leads nowhere: the node "${test.name}" is left out, since ${reason}.`);
    const advice = this.context.implemented.get(test.module ?? '')?.advice ?? '';
    throw new DeadEnd(
      `leads nowhere: ${schemaPath(from)} has no node "${test.name}" of ${test.module}.${advice}`,
    );
  }

  /** §9.9.2: each compares another key of a list with a leaf. */
  private checkPredicates(list: NodeSchema, predicates: readonly Expression[], current: TypedSchema): void {
    const keys = new Set<NodeSchema>();
    for (const predicate of predicates) {
      if (predicate.kind !== 'binary') continue;
      const key = this.step(list, (predicate.left as PathExpression).steps[0] as Step, current);
      if (key.kind !== 'leaf' || !isKey(key))
        throw new DeadEnd(`tests ${schemaPath(key)}, which is not a key.`);
      if (keys.has(key)) throw new DeadEnd(`tests the key "${key.name}" twice.`);
      keys.add(key);
      this.follow(predicate.right as PathExpression, current);
    }
  }
}

function checkTarget(target: TypedSchema, node: TypedSchema, { requireInstance }: OpenLeafref): void {
  if (node.config && requireInstance && !target.config) {
    throw new DeadEnd('leads from configuration to state data, which needs "require-instance false".');
  }
  if (target.module === node.module && isOlder(target.status, node.status)) {
    throw new DeadEnd(
      `leads to a node that is ${target.status}, so the leafref must be ${target.status} too.`,
    );
  }
}
