// Documents that probe the published modules, each with the verdict that libyang gave it.
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { checkMessage } from '../../../validation/message.js';
import { checkWhole } from '../../../validation/whole.js';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { loadSchema } from '../../../yang/compiler/load.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { treeOf } from '../../../yang/data/edit.js';
import { ErrorList } from '../../../yang/data/errors.js';
import { parseElement, replayContent } from '../../../yang/xml/element.js';
import { XmlDataReader } from '../../../yang/xml/reader.js';
import { commitErrors, treeFromXml } from '../../support/codec.js';
import { errorsOf } from '../../support/data.js';
import { reference } from '../support/outside.js';

const ANCHORS = 'We read ^ and $ in OpenConfig patterns as anchors, and libyang as characters.';

/** Where our verdict is the opposite of libyang's, and why. */
const DIFFERENCES = new Map([
  ['oc-ordinary-prefix', ANCHORS],
  ['oc-literal-anchors', ANCHORS],
  ['oc-range-caret', ANCHORS],
  ['oc-v6-prefix-short', ANCHORS],
  ['oc-med-minus', ANCHORS],
]);

const cases = JSON.parse(readFileSync(reference('yang/traps/cases.json'), 'utf8'));
const schemas = new Map();

function schemaFor(files: string[]) {
  const key = files.join();
  if (!schemas.has(key)) {
    const modules = files.map((file) => {
      const [name, revision] = basename(file, '.yang').split('@');
      return { name, revision };
    });
    const folders = new Set([...files.map(dirname).filter((folder) => folder !== 'published'), 'published']);
    schemas.set(
      key,
      loadSchema({ modules, yangDirs: [...folders].map((folder) => reference('yang', folder)) }),
    );
  }
  return schemas.get(key);
}

const withState = (schema, xml) =>
  rootCursor(schema, treeFromXml(schema, xml, { state: true }), () => undefined);

function checkNotification(schema, xml, operational, errors) {
  const element = parseElement(xml);
  const notification = schema.notifications.find(({ name }) => name === element.name);
  const reader = new XmlDataReader(notification, { report: errors.report });
  replayContent(element, reader);
  errors.throwIfAny();
  const root = withState(schema, operational);
  runToEnd(
    checkMessage(new Cursor(notification, treeOf(notification, reader.fragments), root, root.tree)),
  ).forEach(errors.report);
}

function ourErrors({ modules, type, xml, operational = '' }) {
  const schema = schemaFor(modules);
  return errorsOf(() => {
    const errors = new ErrorList();
    if (type === 'config') commitErrors(schema, treeFromXml(schema, xml)).forEach(errors.report);
    else if (type === 'data') runToEnd(checkWhole(withState(schema, xml), errors.report));
    else checkNotification(schema, xml, operational, errors);
    errors.throwIfAny();
  });
}

describe("libyang's verdicts on the published modules", () => {
  it.each(cases)('$id: $note', (trap) => {
    const { valid, error } = trap.libyang['2.1.30'];
    const errors = ourErrors(trap);
    const details = `libyang: ${error ?? 'valid'}\nwe: ${errors[0]?.message ?? 'valid'}\n`;
    expect(errors.length === 0, details).toBe(DIFFERENCES.has(trap.id) ? !valid : valid);
  });

  it('lists only differences that are among the cases', () => {
    expect(cases.map(({ id }) => id)).toEqual(expect.arrayContaining([...DIFFERENCES.keys()]));
  });
});
