// From XML events to typed data (RFC 7950 §7 and §8.3.1), without an XML tree between them.

import { quoted } from '../../base/index.js';
import type { Report } from '../data/errors.js';
import { type Fragment, isDeletion, Marked, type Marks, marked } from '../data/fragment.js';
import type { XmlAttribute } from '../data/node.js';
import type { InstancePath } from '../data/path.js';
import { pathOfSchema } from '../data/path.js';
import { markDefaultRemoved } from '../encoding/edit-attributes.js';
import type { Leniency } from '../encoding/leniency.js';
import {
  badAttribute,
  badNode,
  badValue,
  checkTaggedDefault,
  holdsState,
  missingKey,
  type Problem,
  repeatedNode,
  stateInConfiguration,
  unknownNode,
} from '../encoding/problems.js';
import { checkSkippedState, skipAttribute, skipIdentity, skipState } from '../encoding/skipping.js';
import { explainValue, readBareIdentity, readFormerValue } from '../encoding/spelling.js';
import type {
  AnydataSchema,
  DataSchema,
  Module,
  ParentSchema,
  Schema,
  TypedSchema,
} from '../schema/model.js';
import { isKey, isRepeated, limitsOf, rootOf, schemaPath } from '../schema/navigate.js';
import type { Position } from '../text/position.js';
import { InvalidValue } from '../types/invalid-value.js';
import type { Value } from '../value.js';
import { type NodeAttributes, readAttributes } from './attributes.js';
import { Complaints } from './complaints.js';
import { ElementBuilder } from './element.js';
import { ForeignElement } from './foreign-element.js';
import { isEnvelopeNamespace, namespaceOf } from './namespaces.js';
import { OpenNode } from './open-node.js';
import type { XmlHandler, XmlTag } from './parser.js';
import { ambiguousElement, candidatesFor, Undecided, unknownElement } from './resolve.js';
import { ValueReader } from './values.js';
import { isBlank, type Verbatim, withoutIndentation } from './whitespace.js';

export interface XmlReadOptions {
  readonly report: Report;
  /** Allows the attributes of an edit: operation, insert, key and value. With `defaults`, only the default tag edits. */
  readonly edit?: boolean | 'defaults' | undefined;
  /** Allows state data. A message's parameters need no such leave. */
  readonly state?: boolean | undefined;
  /** Gives errors a position. */
  readonly file?: string | undefined;
  /** With `file`, marks every node but the keys with its position. */
  readonly positions?: boolean | undefined;
  /** The path of the parent, for errors, where it has keys: an action's, for one. */
  readonly at?: InstancePath | undefined;
  /** Given for a file, and never for a request. */
  readonly leniency?: Leniency | undefined;
}

interface OpenLeaf {
  readonly schema: TypedSchema;
  readonly tag: XmlTag;
  readonly marks: Marks | undefined;
  readonly isTaggedDefault: boolean;
  text: string;
  verbatim: Verbatim | undefined;
}

interface OpenAnydata {
  readonly schema: AnydataSchema;
  readonly marks: Marks | undefined;
  readonly builder: ElementBuilder;
}

/** Takes the events inside a wrapper. What is wrong is reported and left out, and reading goes on. */
export class XmlDataReader implements XmlHandler {
  private readonly root: Schema;
  private readonly values: ValueReader;
  private readonly complaints: Complaints;
  private readonly allowsState: boolean;
  private readonly earlier: Fragment[] = [];
  private readonly unknown = new Map<string, Problem>();
  private node: OpenNode;
  private leaf: OpenLeaf | undefined;
  private anydata: OpenAnydata | undefined;
  private undecided: Undecided | undefined;
  private foreign: ForeignElement | undefined;
  /** How many elements are open within one that was refused, itself included. */
  private skipping = 0;
  private isInWrapper = false;
  /** The last element's namespace and its module. The next mostly has the very same string, which is quick to compare. */
  private namespace = '';
  private module: Module | undefined;

  constructor(
    private readonly parent: ParentSchema,
    private readonly options: XmlReadOptions,
  ) {
    this.root = rootOf(parent);
    this.values = new ValueReader(this.root);
    this.complaints = new Complaints(
      options.at ?? pathOfSchema(parent),
      options.report,
      limitsOf(parent).errors,
    );
    this.allowsState = options.state === true || holdsState(parent);
    this.node = new OpenNode(parent);
  }

  /** At least one. A top-level container that comes again starts another. */
  get fragments(): Fragment[] {
    return [...this.earlier, this.node.content()];
  }

  open(tag: XmlTag): void {
    if (this.skipping > 0) this.skipping++;
    else if (this.anydata) this.anydata.builder.open(tag);
    else if (this.foreign) this.foreign.open(tag);
    else if (this.undecided) this.decide(this.undecided, tag);
    else if (this.leaf)
      this.skip(unknownNode(tag.name, 'a leaf holds a value, not elements.'), tag, this.leaf.schema);
    else {
      const child = this.findChild(tag);
      if (child) this.enter(child, tag);
      else this.resolve(tag);
    }
  }

  text(text: string, verbatim?: boolean): void {
    const { leaf, node } = this;
    if (this.skipping > 0) return;
    if (leaf) {
      if (verbatim) leaf.verbatim = [leaf.verbatim?.[0] ?? leaf.text.length, leaf.text.length + text.length];
      leaf.text += text;
    } else if (this.anydata) this.anydata.builder.text(text);
    else if (this.foreign) this.foreign.text(text);
    else if (this.undecided) this.undecided.text(text, verbatim);
    else if (!isBlank(text) && text.trim() !== '' && !node.hasStrayText) {
      node.hasStrayText = true;
      const why = `the text ${quoted(text.trim())} stands where only elements may.`;
      this.complain(badNode(node.tag ?? { name: 'config' }, why), node.tag);
    }
  }

  close(): void {
    if (this.skipping > 0) this.skipping--;
    else if (this.leaf) this.closeLeaf(this.leaf);
    else if (this.anydata) this.closeInAnydata(this.anydata);
    else if (this.foreign) this.closeInForeign(this.foreign);
    else if (this.undecided) this.closeInUndecided(this.undecided);
    else if (this.node.parent) this.closeNode(this.node, this.node.parent);
    else this.isInWrapper = false;
    this.complaints.release(this.node);
  }

  /** The quick ways, for an element that is spelt exactly. */
  private findChild({ name, namespace }: XmlTag): DataSchema | undefined {
    if (namespace !== this.namespace) this.module = this.root.modulesByNamespace.get(namespace);
    this.namespace = namespace;
    const { node, module } = this;
    const child = node.guessChild(name, module) ?? node.schema.childrenByName.get(name)?.[0];
    return child?.module === module ? child : undefined;
  }

  private resolve(tag: XmlTag): void {
    const { schema } = this.node;
    const candidates = candidatesFor(schema, tag);
    if (candidates.length > 1) this.undecided = new Undecided(tag, candidates);
    else if (candidates[0]) this.enter(candidates[0], tag);
    else if (schema.kind === 'root' && !this.isInWrapper && isWrapper(tag)) this.enterWrapper(tag);
    else if (this.options.leniency) this.foreign = new ForeignElement(schema, tag, this.options.leniency);
    else this.skip(() => unknownElement(schema, tag), tag);
  }

  /** Finding the words takes a search of the schema, and a file may have one vendor's leaf in every entry. */
  private describeUnknown(tag: XmlTag): Problem {
    const { schema } = this.node;
    const key = `${schemaPath(schema)} ${tag.name} ${tag.namespace}`;
    const problem = this.unknown.get(key) ?? unknownElement(schema, tag);
    this.unknown.set(key, problem);
    return problem;
  }

  private closeInForeign(foreign: ForeignElement): void {
    foreign.close();
    const { leniency } = this.options;
    if (!foreign.isClosed || !leniency) return;
    this.foreign = undefined;
    const { tag, state } = foreign;
    const position = this.positionOf(tag);
    const problem = state
      ? skipState(state, position, leniency)
      : foreign.skip(this.describeUnknown(tag), position);
    if (problem) this.complain(problem, tag, state);
    else if (state?.name === 'state') this.node.skippedState = foreign.leaves;
  }

  /** Consoles put a `<config>` around a file that has its own. */
  private enterWrapper(tag: XmlTag): void {
    this.isInWrapper = true;
    for (const { name } of tag.attributes) {
      this.complain(badAttribute('unknown-attribute', tag, name, `<${tag.name}> takes no attributes.`), tag);
    }
  }

  private decide(undecided: Undecided, tag: XmlTag): void {
    undecided.open(tag);
    const [only, other] = undecided.candidates;
    if (!only || other) return;
    this.undecided = undefined;
    this.enter(only, undecided.tag);
    undecided.replay(this);
  }

  private closeInUndecided(undecided: Undecided): void {
    undecided.close();
    if (!undecided.isClosed) return;
    this.undecided = undefined;
    this.complain(ambiguousElement(undecided.tag, undecided.candidates), undecided.tag);
  }

  private enter(schema: DataSchema, tag: XmlTag): void {
    if (!schema.config && !this.allowsState) {
      if (this.options.leniency)
        this.foreign = new ForeignElement(this.node.schema, tag, this.options.leniency, schema);
      else this.skip(stateInConfiguration(schema), tag, schema);
    } else if (!this.node.has(schema) || isRepeated(schema)) this.begin(schema, tag);
    else if (this.node.schema.kind === 'root' && schema.kind === 'container') {
      this.earlier.push(this.node.content());
      this.node = new OpenNode(this.parent);
      this.begin(schema, tag);
    } else this.skip(repeatedNode(schema), tag, schema);
  }

  private begin(schema: DataSchema, tag: XmlTag): void {
    const attributes = tag.attributes.length > 0 ? this.attributesOf(schema, tag) : undefined;
    const marks = this.options.positions
      ? { ...attributes?.marks, position: this.positionOf(tag) }
      : attributes?.marks;
    const isInterior = schema.kind === 'container' || schema.kind === 'list';
    if (isInterior) {
      this.node = new OpenNode(
        schema,
        this.node,
        tag,
        marks,
        this.node.deleting || isDeletion(marks?.operation),
      );
    } else if (schema.kind === 'anydata') {
      this.anydata = { schema, marks, builder: new ElementBuilder() };
      this.anydata.builder.open({ ...tag, attributes: attributes?.content ?? [] });
    } else {
      const isTaggedDefault = attributes?.isTaggedDefault ?? false;
      this.leaf = { schema, tag, marks, isTaggedDefault, text: '', verbatim: undefined };
    }
    if (!attributes) return;
    for (const problem of attributes.problems) this.complain(problem, tag, isInterior ? undefined : schema);
  }

  private attributesOf(schema: DataSchema, tag: XmlTag): NodeAttributes {
    const { root, values, node, options } = this;
    const { leniency } = options;
    const skip =
      leniency &&
      (({ namespace, name, value }: XmlAttribute, problem: Problem): Problem | undefined => {
        if (root.modulesByNamespace.get(namespace)?.implemented) return problem;
        const place = { parent: schema, position: this.positionOf(tag) };
        return skipAttribute(
          { kind: 'attribute', ...place, name, module: namespace || undefined, value },
          problem,
          leniency,
        );
      });
    return readAttributes(schema, tag, {
      skip,
      root,
      values,
      edit: options.edit === true,
      deleting: node.deleting,
    });
  }

  private closeLeaf(leaf: OpenLeaf): void {
    const { schema, marks } = leaf;
    const { node } = this;
    this.leaf = undefined;
    const isKeyLeaf = schema.kind === 'leaf' && isKey(schema);
    // Clients send a leaf that is to be deleted without its value.
    if (schema.kind === 'leaf' && !isKeyLeaf && (node.deleting || isDeletion(marks?.operation))) {
      node.set(schema, marked(null, marks));
      return;
    }
    const value = this.readValue(leaf);
    if (value instanceof InvalidValue) {
      if (isKeyLeaf) node.refuseKey(schema);
      this.refuseValue(leaf, value);
    } else if (leaf.isTaggedDefault) this.returnToDefault(leaf, value);
    else if (isKeyLeaf) node.setKey(schema, value, marks);
    else if (schema.kind === 'leaf') node.set(schema, marked(value, marks));
    else node.append(schema, marked([value], marks));
  }

  private readValue({ schema, tag, text, verbatim }: OpenLeaf): Value | InvalidValue {
    const value = this.values.read(schema, withoutIndentation(text, verbatim), tag.prefixes);
    const { leniency } = this.options;
    if (!(value instanceof InvalidValue) || !leniency) return value;
    const bare = text.trim();
    const identity = bare.includes(':') ? undefined : readBareIdentity(schema, bare);
    return identity ?? readFormerValue(schema, bare, leniency) ?? explainValue(schema, bare, value, leniency);
  }

  private refuseValue({ schema, tag, text }: OpenLeaf, invalid: InvalidValue): void {
    const { leniency } = this.options;
    if (!leniency) {
      this.complain(() => badValue(schema, invalid), tag, schema);
      return;
    }
    const namespace = namespaceOf(tag.prefixes, /^\s*([\w.-]+):/.exec(text)?.[1] ?? '') ?? '';
    const isKnown =
      isEnvelopeNamespace(namespace) || this.root.modulesByNamespace.get(namespace)?.implemented;
    const source = { module: isKnown ? undefined : namespace, position: this.positionOf(tag) };
    const problem = skipIdentity(schema, source, badValue(schema, invalid), leniency);
    if (problem) this.complain(problem, tag, schema);
  }

  /** RFC 6243 §4.5.2: the node is not to be stored. */
  private returnToDefault({ schema, tag, marks }: OpenLeaf, value: Value): void {
    const problem = checkTaggedDefault(schema, value);
    const removal = markDefaultRemoved(marks);
    if (problem && schema.kind === 'leaf' && isKey(schema)) this.node.refuseKey(schema);
    if (problem) this.complain(problem, tag, schema);
    else if (!this.options.edit) return;
    else if (schema.kind === 'leaf') this.node.set(schema, new Marked(null, removal));
    else this.node.append(schema, new Marked([value], removal));
  }

  private closeInAnydata({ schema, marks, builder }: OpenAnydata): void {
    builder.close();
    if (!builder.isComplete) return;
    this.anydata = undefined;
    this.node.set(schema, marked({ format: 'xml', element: builder.element } as const, marks));
  }

  private closeNode(node: OpenNode, parent: OpenNode): void {
    const { schema } = node;
    const { leniency } = this.options;
    if (leniency) node.completeKeys();
    node.isClosed = true;
    if (leniency && node.skippedState) {
      const problem = checkSkippedState(schema, node.content(), node.skippedState, leniency);
      if (problem) this.complain(problem, node.tag);
    }
    if (schema.kind === 'container') parent.set(schema, marked(node.content(), node.marks));
    else if (schema.kind === 'list' && node.hasAllKeys())
      parent.append(schema, marked(node.content(), node.marks));
    else for (const key of node.missingKeys()) this.complain(missingKey(key), node.tag);
    this.node = parent;
  }

  private positionOf(tag: XmlTag | undefined): Position | undefined {
    const { file } = this.options;
    return file === undefined ? undefined : { file, line: tag?.line ?? 1, column: tag?.column ?? 1 };
  }

  private skip(problem: Problem | (() => Problem), tag: XmlTag, child?: DataSchema): void {
    this.skipping = 1;
    this.complain(problem, tag, child);
  }

  private complain(problem: Problem | (() => Problem), tag: XmlTag | undefined, child?: DataSchema): void {
    this.complaints.add({ problem, node: this.node, child, position: this.positionOf(tag) });
  }
}

function isWrapper({ name, namespace }: XmlTag): boolean {
  return (name === 'config' || name === 'data') && isEnvelopeNamespace(namespace);
}
