// Trees from inline XML, and errors in a form that is easy to compare.

import { runToEnd } from '../../base/work.js';
import { editTree } from '../../datastore/edit.js';
import { asRefusal, ErrorList, Refusal } from '../../yang/data/errors.js';
import { EMPTY_NODE } from '../../yang/data/node.js';
import { formatPath } from '../../yang/data/path.js';
import { parseXml } from '../../yang/xml/parser.js';
import { XmlDataReader } from '../../yang/xml/reader.js';

/** Reads any number of the parent's children. XML that is not well-formed is reported and gives no fragments. */
export function readXml(parent, text: string, options) {
  const reader = new XmlDataReader(parent, options);
  try {
    parseXml(text, reader, { file: options.file, severalRoots: true });
  } catch (error) {
    if (!(error instanceof Refusal) || error.errors[0]?.tag !== 'malformed-message') throw error;
    error.errors.forEach(options.report);
    return [];
  }
  return reader.fragments;
}

/** The prefixes `nc` and `yang` need no declaration. */
export function fragmentsOf(parent, xml: string) {
  const declared = xml.replace(/ yang:insert=/g, ' xmlns:yang="urn:ietf:params:xml:ns:yang:1"$&');
  const errors = new ErrorList();
  const fragments = readXml(parent, declared, { report: errors.report, edit: true });
  errors.throwIfAny();
  return fragments;
}

export function edited(schema, tree, xml: string, defaultOperation?) {
  return runToEnd(editTree(schema, tree, { fragments: fragmentsOf(schema, xml), defaultOperation }));
}

export const parsed = (schema, xml: string) => edited(schema, EMPTY_NODE, xml);

export const withTextPaths = (errors) =>
  errors.map(({ path, mentions, info, ...error }) => ({
    ...error,
    path: path && formatPath(path),
    mentions: mentions?.map(formatPath),
    info: info && { ...info, nonUnique: info.nonUnique?.map(formatPath) },
  }));

function refused(error) {
  const refusal = asRefusal(error);
  if (refusal) return withTextPaths(refusal.errors);
  throw error;
}

/** The errors that the action is refused with; none if it succeeds. */
export function errorsOf(action: () => unknown) {
  try {
    action();
    return [];
  } catch (error) {
    return refused(error);
  }
}

export const errorsOfAsync = (promise: Promise<unknown>) => promise.then(() => [], refused);
