import type { Cursor } from '../data/cursor.js';
import type { DataSchema, Module, NodeSchema } from '../schema/model.js';
import { childSchemas } from '../schema/navigate.js';
import type { NodeTest } from './ast.js';
import { isElement, TextNode } from './nodes.js';
import type { Meter } from './pausing.js';

export function matchesName(
  test: NodeTest,
  named: { readonly name: string; readonly module: Module },
): boolean {
  if (test.kind !== 'name') return test.kind === 'node';
  return (test.name ?? named.name) === named.name && (test.module ?? named.module.name) === named.module.name;
}

export function matchesSchema(test: NodeTest, schema: NodeSchema): boolean {
  return schema.kind === 'root' ? test.kind === 'node' : matchesName(test, schema);
}

export function allowsText(test: NodeTest): boolean {
  return test.kind === 'text' || test.kind === 'node';
}

/** A node test, with what it means for each schema node worked out once. */
export class Matcher {
  private readonly matching = new Map<NodeSchema, readonly DataSchema[]>();
  private readonly leading = new Map<NodeSchema, readonly DataSchema[]>();

  constructor(readonly test: NodeTest) {}

  matches(node: Cursor): boolean {
    if (isElement(node)) return matchesSchema(this.test, node.schema);
    return node instanceof TextNode ? allowsText(this.test) : this.test.kind === 'node';
  }

  childrenOf(parent: NodeSchema): readonly DataSchema[] {
    let children = this.matching.get(parent);
    if (!children) {
      children = childSchemas(parent).filter((child) => matchesName(this.test, child));
      this.matching.set(parent, children);
    }
    return children;
  }

  /** The children that match, or that can have a match below them. */
  waysDown(parent: NodeSchema, meter?: Meter): readonly DataSchema[] {
    let children = this.leading.get(parent);
    if (!children) {
      children = childSchemas(parent).filter(
        (child) =>
          allowsText(this.test) || matchesName(this.test, child) || this.waysDown(child, meter).length > 0,
      );
      this.leading.set(parent, children);
      meter?.isDue();
    }
    return children;
  }
}
