// The engine's cursors and changes, behind the public interfaces.
import type {
  Cursor,
  DataError,
  DataSchema,
  Change as EngineChange,
  NodeSchema,
  Schema,
} from '../yang/index.js';
import {
  findDescendant,
  formatPath,
  type InstancePath,
  instancePathOf,
  isRepeated,
  keyCount,
  lineageOf,
  schemaPath,
} from '../yang/index.js';
import type { Change, DataNode, Problem, Value } from './application.js';

/** The engine reads an unknown name as absent, with which a misspelt rule would pass everything. */
export function demandNode(start: NodeSchema, names: string): DataSchema {
  const found = findDescendant(start, names);
  if (found) return found;
  throw new Error(`"${names}" names no single node below ${schemaPath(start)}.`);
}

export class NodeView implements DataNode {
  readonly #cursor: Cursor;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
  }

  static cursorOf(node: DataNode): Cursor {
    if (node instanceof NodeView) return node.#cursor;
    throw new TypeError('Expected a node that the server has handed out.');
  }

  get path(): string {
    return formatPath(this.#cursor.path());
  }

  get parent(): DataNode | undefined {
    return viewOf(this.#cursor.parent);
  }

  get value(): Value | undefined {
    const { kind } = this.#cursor.schema;
    return kind === 'leaf' || kind === 'leaf-list' ? this.#cursor.value : undefined;
  }

  get(names: string): DataNode | undefined {
    this.#demand(names, 'container', 'leaf');
    return viewOf(this.#cursor.get(names));
  }

  all(names: string): Iterable<DataNode> {
    this.#demand(names, 'list', 'leaf-list');
    return mapped(
      () => this.#cursor.all(names),
      (entry) => new NodeView(entry),
    );
  }

  entry(names: string, ...keys: Value[]): DataNode | undefined {
    const list = this.#demand(names, 'list', 'leaf-list');
    if (isRepeated(list) && keys.length !== keyCount(list))
      throw new Error(`${schemaPath(list)} has ${keyCount(list)} key(s), not ${keys.length}.`);
    return viewOf(this.#cursor.entry(names, ...keys));
  }

  text(names: string): string | undefined {
    this.#demand(names, 'leaf');
    return this.#cursor.text(names);
  }

  number(names: string): number | undefined {
    this.#demand(names, 'leaf');
    return this.#cursor.number(names);
  }

  flag(names: string): boolean {
    this.#demand(names, 'leaf', 'container');
    return this.#cursor.flag(names);
  }

  #demand(names: string, ...kinds: DataSchema['kind'][]): DataSchema {
    const start = this.#cursor.schema;
    const found = demandNode(start, names);
    const list = lineageOf(found).slice(lineageOf(start).length, -1).find(isRepeated);
    if (list)
      throw new Error(`"${names}" leads through the list ${list.name}: take one of its entries first.`);
    if (kinds.includes(found.kind)) return found;
    throw new Error(`${schemaPath(found)} is a ${found.kind}, not a ${kinds.join(' or ')}.`);
  }
}

function viewOf(cursor: Cursor | undefined): DataNode | undefined {
  return cursor && new NodeView(cursor);
}

/** Lazy, and can be walked more than once. */
function mapped<From, To>(items: () => Iterable<From>, convert: (item: From) => To): Iterable<To> {
  return {
    *[Symbol.iterator]() {
      for (const item of items()) yield convert(item);
    },
  };
}

export function changeView(change: EngineChange): Change {
  return {
    before: viewOf(change.before),
    after: viewOf(change.after),
    at(names) {
      demandNode(change.schema, names);
      return mapped(() => change.at(names), changeView);
    },
  };
}

/** Throws for a path that names no node, since a misspelt mention would protect nothing. */
export function resolveMentions(mentions: readonly (DataNode | string)[], schema: Schema): InstancePath[] {
  return mentions.map((each) => {
    if (typeof each !== 'string') return NodeView.cursorOf(each).path();
    return each === '/' ? [] : instancePathOf(each, schema);
  });
}

export function dataErrorOf({
  message,
  at,
  mentions = [],
  tag = 'invalid-value',
  appTag,
}: Problem): DataError {
  return {
    tag,
    appTag,
    message,
    path: at && NodeView.cursorOf(at).path(),
    mentions: mentions.map((node) => NodeView.cursorOf(node).path()),
  };
}
