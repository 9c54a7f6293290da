// Default values (RFC 7950 §7.3.4, §7.6.1, §7.7.2).
import type { Schema, Type } from '../../schema/model.js';
import { isKey } from '../../schema/navigate.js';
import { all, first, label, type Statement, splitName } from '../../syntax/statement.js';
import { InvalidValue } from '../../types/invalid-value.js';
import { parseValue } from '../../types/parse.js';
import type { Value } from '../../value.js';
import { type Context, demand } from '../context.js';
import { describe, isMandatory } from '../tree/draft.js';
import { type Derived, isClosed, membersOf } from '../types/types.js';
import type { PendingLeaf } from './nodes.js';

export function settleDefaults(
  { node, draft, derived }: PendingLeaf,
  schema: Schema,
  context: Context,
): void {
  if (isKey(node) || isMandatory(draft)) return;
  const own = all(draft, 'default');
  // In YANG 1.0 a leaf-list has no default, not even its type's.
  const inherits = node.kind === 'leaf' || context.names.unitOf(draft.statement).version === '1.1';
  const statements = own.length === 0 && inherits && derived.default ? [derived.default] : own;
  const values: Value[] = [];
  for (const statement of statements) {
    const at = own.length > 0 ? statement : draft.statement;
    const value = parseDefault(statement, node.type, schema, context);
    if (value instanceof InvalidValue) {
      context.report(at, `The ${label(statement)} does not fit ${describe(draft)}. ${value.message}`);
    } else if (node.config && values.includes(value)) {
      context.report(at, `The ${describe(draft)} has the ${label(statement)} twice.`);
    } else values.push(value);
  }
  if (node.kind === 'leaf') node.default = values[0];
  else node.defaults = values;
}

/** Types that refer to the rest of the schema are left to the leaves that have them. */
export function checkTypedefDefault(
  typedef: Statement,
  derived: Derived,
  schema: Schema,
  context: Context,
): void {
  const { type, default: statement } = derived;
  if (!statement || !isClosed(type) || membersOf(type).some(refersToModules)) return;
  const value = parseDefault(statement, type, schema, context);
  if (value instanceof InvalidValue) {
    context.report(
      first(typedef, 'default') ?? typedef,
      `The ${label(statement)} does not fit ${label(typedef)}. ${value.message}`,
    );
  }
}

function refersToModules({ kind }: Pick<Type, 'kind'>): boolean {
  return kind === 'identityref' || kind === 'instance-identifier';
}

function parseDefault(
  statement: Statement,
  type: Type,
  schema: Schema,
  context: Context,
): Value | InvalidValue {
  if (type.kind === 'empty') return new InvalidValue(() => 'The type empty cannot have a default.');
  const unit = context.names.unitOf(statement);
  return parseValue(type, statement.argument, {
    schema,
    inModule: true,
    moduleFor(prefix) {
      const module = prefix === undefined ? unit.module : unit.prefixes.get(prefix);
      if (!module) return undefined;
      // §9.10.2: only the identities of implemented modules are values.
      const isIdentity = schema.identities.has(`${module.name}:${splitName(statement.argument)[1]}`);
      if (isIdentity || statement.argument.startsWith('/')) demand(context, module);
      return schema.modules.get(module.name);
    },
  });
}
