// Whole documents to trees and back.

import { runToEnd } from '../../base/work.js';
import { Pipeline } from '../../datastore/pipeline.js';
import { treeOf } from '../../yang/data/edit.js';
import { ErrorList, Refusal } from '../../yang/data/errors.js';
import { readJson } from '../../yang/json/reader.js';
import { writeXml } from '../../yang/xml/writer.js';
import { readXml } from './data.js';

function treeFrom(parent, read) {
  const errors = new ErrorList();
  const fragments = read(errors.report);
  errors.throwIfAny();
  return treeOf(parent, fragments);
}

export const treeFromXml = (parent, xml: string, options = {}) =>
  treeFrom(parent, (report) => readXml(parent, xml, { ...options, report }));

export const treeFromJson = (parent, json, options = {}) =>
  treeFrom(parent, (report) => [readJson(parent, json, { ...options, report })]);

export const xmlOf = (parent, tree, options = {}) => [...writeXml(parent, tree, options)].join('');

const pipelines = new WeakMap();

/** What YANG's constraints say of a configuration, checked in the way of a commit. */
export function commitErrors(schema, tree) {
  if (!pipelines.has(schema)) pipelines.set(schema, new Pipeline(schema, []));
  try {
    runToEnd(pipelines.get(schema).prepare(undefined, tree));
    return [];
  } catch (error) {
    if (error instanceof Refusal) return error.errors;
    throw error;
  }
}
