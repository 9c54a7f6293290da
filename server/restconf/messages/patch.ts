// The body of a YANG Patch (RFC 8072 §2.2), as edits.
import { alternatives, didYouMean, quoted, type Work } from '../../../base/index.js';
import type { PathEdit } from '../../../datastore/index.js';
import type { InputLimits, InstancePath, Json, Schema, XmlElement } from '../../../yang/index.js';
import {
  childElements,
  decodeJsonText,
  ElementBuilder,
  isJsonArray,
  isJsonObject,
  Refusal,
  textOf,
} from '../../../yang/index.js';
import type { Body } from './body.js';
import { placementOf, readTarget } from './content.js';
import { type Document, elementDocument, jsonDocument, malformed, parseInSlices } from './document.js';
import { invalid, readOffset } from './path.js';

export const PATCH_MODULE = {
  name: 'ietf-yang-patch',
  namespace: 'urn:ietf:params:xml:ns:yang:ietf-yang-patch',
};

const OPERATIONS = ['create', 'delete', 'insert', 'merge', 'move', 'replace', 'remove'] as const;
const PLACES = ['before', 'after', 'first', 'last'] as const;

type Part = { readonly json: Json | undefined } | { readonly element: XmlElement };

/** The children of one container of the patch, in either encoding. */
class Members {
  private readonly byName = new Map<string, Part[]>();

  constructor(
    private readonly name: string,
    part: Part,
    known: readonly string[],
  ) {
    for (const [member, inner] of this.split(part)) {
      if (!known.includes(member)) {
        const message = `"${name}" has no member ${quoted(member)}.${didYouMean(member, known)}`;
        throw new Refusal({
          tag: 'unknown-element',
          layer: 'protocol',
          info: { badElement: member },
          message,
        });
      }
      this.byName.set(member, this.all(member)).get(member)?.push(inner);
    }
  }

  all(name: string): Part[] {
    return this.byName.get(name) ?? [];
  }

  one(name: string): Part | undefined {
    const [part, another] = this.all(name);
    if (another) throw malformed(`"${this.name}" has "${name}" twice.`);
    return part;
  }

  text(name: string): string | undefined {
    const part = this.one(name);
    if (!part) return undefined;
    if ('element' in part && childElements(part.element).length === 0) return textOf(part.element).trim();
    if ('json' in part && typeof part.json === 'string') return part.json;
    throw invalid(`"${name}" must be a string.`);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text !== undefined) return text;
    throw new Refusal({
      tag: 'missing-element',
      layer: 'protocol',
      info: { badElement: name },
      message: `"${this.name}" needs "${name}".`,
    });
  }

  private split(part: Part): [string, Part][] {
    if ('element' in part) {
      const { element } = part;
      if (textOf(element).trim() !== '' || element.attributes.length > 0)
        throw malformed(`<${this.name}> holds only elements.`);
      return childElements(element).map((child) => [
        child.namespace === PATCH_MODULE.namespace ? child.name : `{${child.namespace}}${child.name}`,
        { element: child },
      ]);
    }
    if (!isJsonObject(part.json)) throw malformed(`"${this.name}" must be an object.`);
    return Object.entries(part.json).flatMap(([member, json]) => {
      const name = member.replace(`${PATCH_MODULE.name}:`, '');
      return (name === 'edit' && isJsonArray(json) ? json : [json]).map((item): [string, Part] => [
        name,
        { json: item },
      ]);
    });
  }
}

function oneOf<T extends string>(name: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each === text);
  if (choice) return choice;
  throw invalid(`"${name}" is ${alternatives(choices)}, and not ${quoted(text)}.`);
}

function* readEdit(schema: Schema, edit: Members, start: InstancePath): Work<PathEdit> {
  const operation = oneOf('operation', edit.required('operation'), OPERATIONS);
  const path = readOffset(schema, edit.required('target'), start);
  const [where, point, value] = [edit.text('where'), edit.text('point'), edit.one('value')];
  const places = operation === 'insert' || operation === 'move';
  const writes = operation !== 'delete' && operation !== 'remove' && operation !== 'move';
  if (!places && (where ?? point) !== undefined)
    throw invalid(`"where" and "point" do not go with ${operation}.`);
  if (writes !== (value !== undefined))
    throw invalid(`${operation} ${writes ? 'needs a' : 'takes no'} "value".`);
  const anchor = point === undefined ? undefined : readOffset(schema, point, start);
  const document: Document | undefined =
    value && ('json' in value ? jsonDocument(value.json) : elementDocument(value.element));
  return {
    operation: operation === 'insert' ? 'create' : operation,
    path,
    placement: places ? placementOf(path, oneOf('where', where ?? 'last', PLACES), anchor) : undefined,
    content: document && (yield* readTarget(schema, document, path)),
  };
}

export interface Patch {
  readonly id: string;
  readonly comment: string | undefined;
  readonly editIds: readonly string[];
  /** An error has the index of its edit. */
  readEdits(schema: Schema, start: InstancePath): Work<PathEdit[]>;
}

function* readOutermost({ format, text }: Body, limits: InputLimits): Work<Part> {
  if (format === 'json') return { json: yield* decodeJsonText(text, limits) };
  const builder = new ElementBuilder();
  yield* parseInSlices(text, builder, limits);
  return { element: { ...builder.element, attributes: [], children: [builder.element] } };
}

export function* readPatch(body: Body, limits: InputLimits): Work<Patch> {
  const top = new Members('The body', yield* readOutermost(body, limits), ['yang-patch']).one('yang-patch');
  const patch = new Members('yang-patch', top ?? { json: undefined }, ['patch-id', 'comment', 'edit']);
  const edits = new Map<string, Members>();
  for (const part of patch.all('edit')) {
    const edit = new Members('edit', part, ['edit-id', 'operation', 'target', 'point', 'where', 'value']);
    const id = edit.required('edit-id');
    if (edits.has(id)) throw invalid(`Two edits have the edit-id ${quoted(id)}.`);
    edits.set(id, edit);
    yield;
  }
  return {
    id: patch.required('patch-id'),
    comment: patch.text('comment') || undefined,
    editIds: [...edits.keys()],
    *readEdits(schema, start) {
      const read: PathEdit[] = [];
      try {
        for (const edit of edits.values()) {
          read.push(yield* readEdit(schema, edit, start));
          yield;
        }
      } catch (error) {
        throw error instanceof Refusal
          ? new Refusal(error.errors.map((each) => ({ ...each, edit: read.length })))
          : error;
      }
      return read;
    },
  };
}
