// A file of JSON data: an object of top-level nodes, bare or within the wrappers of RESTCONF, NETCONF or gNMI.
import { Refusal } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import { errorAt } from '../encoding/problems.js';
import type { DataSchema, Schema } from '../schema/model.js';
import { findChild, lineageOf, memberName } from '../schema/navigate.js';
import { describeJson } from '../types/parse.js';
import { isJsonObject, type Json, type JsonObject } from '../value.js';
import { gnmiDocuments, isGnmi } from './gnmi.js';
import { ambiguousMember, bestFitting, countKnownNames, nestedNodesCalled, nodesCalled } from './names.js';
import { type Locator, parseJson, parseJsonWithPositions } from './parser.js';
import { type JsonReadOptions, readJson } from './reader.js';

type DocumentOptions = JsonReadOptions & { readonly file: string };

const WRAPPER = /^(ietf-restconf:|ietf-netconf:)?(data|config|rpc-reply)$/;
const ERRORS = /^(ietf-restconf:errors|rpc-error)$/;

function refuse(message: string, file: string): never {
  throw new Refusal({ tag: 'malformed-message', message, position: { file, line: 1, column: 1 } });
}

function unwrap(schema: Schema, json: Json, file: string): JsonObject {
  if (!isJsonObject(json))
    refuse(`The file holds ${describeJson(json)}, but data is an object of top-level nodes.`, file);
  const names = Object.keys(json);
  if (names.some((name) => ERRORS.test(name)))
    refuse('The file is a reply that holds an error, and no data.', file);
  const [name = '', ...others] = names;
  const inner = json[name];
  const isWrapper =
    others.length === 0 && WRAPPER.test(name) && !findChild(schema, name) && isJsonObject(inner);
  return isWrapper ? unwrap(schema, inner, file) : json;
}

/** RESTCONF replies with the node that was asked for (RFC 8040 §4.3), which need not be a top-level one. */
function withParents(schema: Schema, json: JsonObject, { report, locate }: DocumentOptions): JsonObject[] {
  const nested = new Map<string, readonly DataSchema[]>();
  for (const [member, inner = null] of Object.entries(json)) {
    if (nodesCalled(schema, member).length > 0) continue;
    const nodes = nestedNodesCalled(schema, member).filter((node) => countKnownNames(node, inner) > 0);
    if (nodes.length > 0) nested.set(member, bestFitting(nodes, inner));
  }
  if (nested.size === 0) return [json];
  // Members that came from one parent tell each other's module.
  const parents = [...nested.values()].map((nodes) => nodes.map(({ parent }) => parent));
  const [shared, other] = parents.reduce((some, others) => some.filter((parent) => others.includes(parent)));
  return Object.entries(json).flatMap(([member, inner]) => {
    const all = nested.get(member) ?? [];
    const nodes = shared && !other ? all.filter(({ parent }) => parent === shared) : all;
    const [node] = nodes;
    if (!node) return [{ [member]: inner }];
    if (nodes.length === 1)
      return [
        lineageOf(node).reduceRight((within, each) => ({ [memberName(each)]: within }), inner) as JsonObject,
      ];
    report({ ...errorAt([], ambiguousMember(member, nodes)), position: locate?.(json, member) });
    return [];
  });
}

function readParts(schema: Schema, json: Json, options: DocumentOptions): Fragment[] {
  const { file } = options;
  const documents = isGnmi(json)
    ? gnmiDocuments(json, {
        refuse: (reason) => refuse(`The file is a gNMI message that ${reason}.`, file),
        parse: (text) => parseJson(text, file, schema.limits),
      })
    : [json];
  return documents
    .map((document) => unwrap(schema, document, file))
    .flatMap((content) => (options.leniency ? withParents(schema, content, options) : [content]))
    .map((content) => readJson(schema, content, options));
}

/** The parts are to be merged in order. Throws a Refusal if the text is not well-formed, or is no data at all. */
export function readJsonDocument(schema: Schema, text: string, options: DocumentOptions): Fragment[] {
  const { file, leniency } = options;
  if (!options.positions) {
    // Positions are dear, so only a file with something to report is read with them.
    let needsPositions = false;
    const report = (): void => {
      needsPositions = true;
    };
    const quietly = { ...options, report, leniency: leniency && { ...leniency, onSkip: report } };
    const fragments = readParts(schema, parseJson(text, file, schema.limits), quietly);
    if (!needsPositions) return fragments;
  }
  const { json, locate } = parseJsonWithPositions(text, file, schema.limits);
  // What was unpacked from a gNMI message, or given its parents, has no line of its own.
  const locateOrStart: Locator = (holder, key) => locate(holder, key) ?? { file, line: 1, column: 1 };
  return readParts(schema, json, { ...options, locate: locateOrStart });
}
