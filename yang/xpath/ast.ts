import type { InputLimits } from '../limits.js';

/** An XPath 1.0 expression, with what is needed to read the names in it (RFC 7950 §6.4.1). */
export interface XPath {
  readonly source: string;
  readonly root: Expression;
  /** Module names by prefix, for the identities that string literals name. */
  readonly prefixes: ReadonlyMap<string, string>;
  /** The module whose text holds the expression: an identity without a prefix is one of its own. */
  readonly homeModule: string | undefined;
  readonly limits: InputLimits;
}

export type Expression =
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'negate'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: 'filter'; readonly nodes: Expression; readonly predicates: readonly Expression[] }
  | PathExpression;

export interface PathExpression {
  readonly kind: 'path';
  readonly start: 'root' | 'context' | Expression;
  readonly steps: readonly Step[];
}

export type Operator =
  'or' | 'and' | '=' | '!=' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | 'div' | 'mod' | '|';

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
}

export type Axis =
  | 'ancestor'
  | 'ancestor-or-self'
  | 'attribute'
  | 'child'
  | 'descendant'
  | 'descendant-or-self'
  | 'following'
  | 'following-sibling'
  | 'namespace'
  | 'parent'
  | 'preceding'
  | 'preceding-sibling'
  | 'self';

export type NodeTest =
  /** An undefined module or name matches any. */
  | { readonly kind: 'name'; readonly module: string | undefined; readonly name: string | undefined }
  | { readonly kind: 'node' | 'text' | 'comment' | 'processing-instruction' };
