// The way from <action> down to the action's own element (RFC 7950 §7.15.2).

import type {
  InstancePath,
  LeafSchema,
  OperationSchema,
  Schema,
  Value,
  XmlTag,
} from '../../../yang/index.js';
import {
  ambiguousElement,
  badNode,
  badValue,
  candidatesFor,
  errorAt,
  InvalidValue,
  isEnvelopeNamespace,
  isKey,
  missingKey,
  type Problem,
  Refusal,
  rootOf,
  unknownElement,
  ValueReader,
  withoutIndentation,
} from '../../../yang/index.js';
import { type ContentReader, textReader, unexpectedAttributes } from './content-reader.js';

type Host = OperationSchema['parent'];
type Found = (action: OperationSchema, target: InstancePath, tag: XmlTag) => ContentReader;

/** Without a namespace of its own, an element stands for each operation of its name. */
export function operationsFor(host: Host, tag: XmlTag): OperationSchema[] {
  const named = host.operations.filter(({ name }) => name === tag.name);
  const exact = named.filter(({ module }) => module.namespace === tag.namespace);
  return exact.length === 0 && isEnvelopeNamespace(tag.namespace) ? named : exact;
}

/** One node on the way. It holds its keys, and then the next node or the action. */
class Step implements ContentReader {
  private readonly keys: Value[] = [];
  private hasNext = false;

  constructor(
    private readonly host: Host,
    private readonly above: InstancePath,
    private readonly found: Found,
  ) {}

  child(tag: XmlTag): ContentReader {
    if (this.hasNext) this.refuse(badNode(tag, 'one request calls one action, and nothing may follow it.'));
    const [action] = this.host.kind === 'root' ? [] : operationsFor(this.host, tag);
    if (action) return this.found(action, this.pathOnwards(), tag);
    if (tag.attributes.length > 0) throw new Refusal(unexpectedAttributes(tag));
    const candidates = candidatesFor(this.host, tag);
    const [node] = candidates;
    if (!node) this.refuse(unknownElement(this.host, tag));
    if (candidates.length > 1) this.refuse(ambiguousElement(tag, candidates));
    if (node.kind === 'container' || node.kind === 'list')
      return new Step(node, this.pathOnwards(), this.found);
    if (node.kind === 'leaf' && isKey(node) && this.keys[node.slot] === undefined) return this.key(node, tag);
    return this.refuse(badNode(tag, 'only containers, list entries and their keys lead to an action.'));
  }

  end(): void {
    if (this.hasNext) return;
    const why = 'the request names no action there.';
    this.refuse({ tag: 'missing-element', info: { badElement: 'action' }, what: 'Missing action', why });
  }

  private key(key: LeafSchema, tag: XmlTag): ContentReader {
    return textReader(tag, (text) => {
      const value = new ValueReader(rootOf(key)).read(key, withoutIndentation(text, undefined), tag.prefixes);
      if (value instanceof InvalidValue) this.refuse(badValue(key, value));
      this.keys[key.slot] = value;
    });
  }

  private pathOnwards(): InstancePath {
    const missing =
      this.host.kind === 'list' && this.host.keys.find(({ slot }) => this.keys[slot] === undefined);
    if (missing) this.refuse(missingKey(missing));
    this.hasNext = true;
    return this.path();
  }

  private path(): InstancePath {
    const { host } = this;
    return host.kind === 'root'
      ? []
      : [...this.above, { schema: host, keys: host.kind === 'list' ? this.keys : undefined }];
  }

  private refuse(problem: Problem): never {
    throw new Refusal(errorAt(this.path(), problem));
  }
}

export function actionReader(schema: Schema, tag: XmlTag, found: Found): ContentReader {
  if (tag.attributes.length > 0) throw new Refusal(unexpectedAttributes(tag));
  return new Step(schema, [], found);
}
