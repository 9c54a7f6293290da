// A file of JSON data: an object of top-level nodes, bare or within a wrapper.
import { type DataError, Refusal } from '../data/errors.js';
import type { Fragment } from '../data/fragment.js';
import type { Schema } from '../schema/model.js';
import { findChild } from '../schema/navigate.js';
import { describeJson } from '../types/parse.js';
import { isJsonObject, type Json, type JsonObject } from '../value.js';
import { parseJson, parseJsonWithPositions } from './parser.js';
import { type JsonReadOptions, readJson } from './reader.js';

const WRAPPER = /^(ietf-restconf:|ietf-netconf:)?(data|config)$/;

function contentOf(schema: Schema, json: Json, file: string): JsonObject {
  if (!isJsonObject(json)) {
    const message = `The file holds ${describeJson(json)}, but data is an object of top-level nodes.`;
    throw new Refusal({ tag: 'malformed-message', message, position: { file, line: 1, column: 1 } });
  }
  const [name = '', ...others] = Object.keys(json);
  const inner = json[name];
  return others.length === 0 && WRAPPER.test(name) && !findChild(schema, name) && isJsonObject(inner)
    ? inner
    : json;
}

/** Throws a Refusal if the text is not well-formed, or is no data at all. */
export function readJsonDocument(
  schema: Schema,
  text: string,
  options: JsonReadOptions & { readonly file: string },
): Fragment {
  const { file } = options;
  if (!options.positions) {
    // Positions are dear, so only a file with errors is read with them.
    let firstError: DataError | undefined;
    const report = (error: DataError): void => {
      firstError ??= error;
    };
    const fragment = readJson(schema, contentOf(schema, parseJson(text, file, schema.limits), file), {
      ...options,
      report,
    });
    if (!firstError) return fragment;
  }
  const { json, locate } = parseJsonWithPositions(text, file, schema.limits);
  return readJson(schema, contentOf(schema, json, file), { ...options, locate });
}
