// One interface over JSON and XML, for a body or the value of a YANG Patch edit. Either holds one node: its top.
import { quoted, type Work } from '../../../base/index.js';
import type {
  Fragment,
  InputLimits,
  InstancePath,
  Json,
  JsonObject,
  Module,
  ParentSchema,
  Report,
  XmlElement,
  XmlHandler,
  XmlTag,
} from '../../../yang/index.js';
import {
  childElements,
  decodeJson,
  decodeJsonText,
  describeJson,
  findChild,
  isEnvelopeNamespace,
  isJsonArray,
  isJsonObject,
  Refusal,
  splitName,
  XmlDataReader,
  XmlParser,
} from '../../../yang/index.js';
import type { Body } from './body.js';

export type Named = { readonly name: string; readonly module: Pick<Module, 'name' | 'namespace'> };

interface Place {
  readonly parent: ParentSchema;
  /** The path of the parent. */
  readonly at: InstancePath;
  readonly report: Report;
}

export interface Document {
  /** For messages. */
  readonly topName: string;
  /** A top that does not name its module may be of any. */
  hasTop(node: Named): boolean;
  /** Reads the top as a child of the parent. */
  readTop(place: Place): Work<Fragment>;
  /** Reads the top as the parent itself. */
  readWithinTop(place: Place): Work<Fragment>;
}

export function malformed(message: string): Refusal {
  return new Refusal({ tag: 'malformed-message', layer: 'rpc', message });
}

/** RFC 8040 has no operation attributes, but a leaf may be tagged as a default. */
const EDIT = 'defaults';

export function jsonDocument(json: Json | undefined): Document {
  if (!isJsonObject(json))
    throw malformed(`The data must be a JSON object, and not ${describeJson(json ?? null)}.`);
  const [top = '', ...others] = Object.keys(json).filter((member) => !member.startsWith('@'));
  const { module, name } = splitName(top);
  const value = json[top] ?? null;
  return {
    topName: top,
    hasTop: (node) => node.name === name && (module ?? node.module.name) === node.module.name,
    readTop({ parent, ...options }) {
      // Many clients write the one entry without its array.
      const isBareEntry = findChild(parent, top)?.kind === 'list' && isJsonObject(value);
      return decodeJson(parent, isBareEntry ? { ...json, [top]: [value] } : json, { ...options, edit: EDIT });
    },
    readWithinTop({ parent, ...options }) {
      const extra = others[0] ?? Object.keys(json).find((member) => member !== top);
      if (extra !== undefined)
        throw malformed(`The data has ${quoted(extra)} beside ${quoted(top)}, which must stand alone.`);
      const content = parent.kind === 'list' && isJsonArray(value) && value.length === 1 ? value[0] : value;
      if (!isJsonObject(content))
        throw malformed(
          `${quoted(top)} must be ${parent.kind === 'list' ? 'an array of one object' : 'an object'}.`,
        );
      return decodeJson(parent, content as JsonObject, { ...options, edit: EDIT });
    },
  };
}

type XmlSource = (handler: XmlHandler) => Work;

/** An element with an error, or with many prefixes in scope, takes a hundred times as long as a plain one. */
const PARSED_AT_ONCE = 4096;

export function* parseInSlices(text: string, handler: XmlHandler, limits: InputLimits): Work {
  const parser = new XmlParser(handler, { limits });
  for (let start = 0; start < text.length; start += PARSED_AT_ONCE) {
    parser.write(text.slice(start, start + PARSED_AT_ONCE));
    yield;
  }
  parser.end();
}

function* replayInSlices(element: XmlElement, handler: XmlHandler): Work {
  handler.open(element);
  for (const child of element.children) {
    if (typeof child === 'string') handler.text(child);
    else yield* replayInSlices(child, handler);
  }
  handler.close();
  yield;
}

/** Passes on all but the outermost tags. */
function withinTop(handler: XmlHandler): XmlHandler {
  let depth = 0;
  return {
    open(tag) {
      if (depth++ > 0) handler.open(tag);
      else if (tag.attributes[0]) {
        const info = { badAttribute: tag.attributes[0].name, badElement: tag.name };
        throw new Refusal({
          tag: 'unknown-attribute',
          info,
          message: `<${tag.name}> takes no attribute ${quoted(info.badAttribute)} here.`,
        });
      }
    },
    text: (text, verbatim) => handler.text(text, verbatim),
    close: () => --depth > 0 && handler.close(),
  };
}

function xmlDocument(top: Pick<XmlTag, 'name' | 'namespace'>, source: XmlSource): Document {
  function* read({ parent, ...options }: Place, wrap: (reader: XmlHandler) => XmlHandler): Work<Fragment> {
    const reader = new XmlDataReader(parent, { ...options, edit: EDIT });
    yield* source(wrap(reader));
    const [fragment = [], another] = reader.fragments;
    if (another) throw malformed('A top-level container is given twice.');
    return fragment;
  }
  return {
    topName: top.name,
    hasTop: ({ name, module }) =>
      name === top.name && (top.namespace === module.namespace || isEnvelopeNamespace(top.namespace)),
    readTop: (place) => read(place, (reader) => reader),
    readWithinTop: (place) => read(place, withinTop),
  };
}

/** For the one element within `holder`. */
export function elementDocument(holder: XmlElement): Document {
  const [top, another] = childElements(holder);
  const hasText = holder.children.some((child) => typeof child === 'string' && child.trim() !== '');
  if (!top || another || hasText) throw malformed(`<${holder.name}> must hold exactly one element.`);
  return xmlDocument(top, (handler) => replayInSlices(top, handler));
}

export function* openDocument({ format, text }: Body, limits: InputLimits): Work<Document> {
  if (format === 'json') return jsonDocument(yield* decodeJsonText(text, limits));
  const tags: XmlTag[] = [];
  const peek = { open: (tag: XmlTag) => tags.push(tag), text: () => undefined, close: () => undefined };
  for (const _ of parseInSlices(text, peek, limits)) {
    if (tags.length > 0) break;
    yield;
  }
  if (!tags[0]) throw malformed('The body holds no element.');
  return xmlDocument(tags[0], (handler) => parseInSlices(text, handler, limits));
}
