// Generated documents, valid and slightly broken, must get the same verdict and values from us and libyang.
import { describe, expect, it } from 'vitest';
import { treeOf } from '../../../yang/data/edit.js';
import { ErrorList, Refusal } from '../../../yang/data/errors.js';
import { readJsonDocument } from '../../../yang/json/document.js';
import { toJson } from '../../../yang/json/writer.js';
import { findChild } from '../../../yang/schema/navigate.js';
import { commitErrors, treeFromXml, xmlOf } from '../../support/codec.js';
import { damage, generateDocument, seeded } from '../../support/documents/generate.js';
import { renderJson, renderXml } from '../../support/documents/render.js';
import { SUBJECTS, subject } from '../../support/documents/schemas.js';
import { yanglintFor } from '../support/yanglint.js';

const FIRST_SEED = Number(process.env.SIGNALBOX_SEED ?? 0);
const DOCUMENTS = Number(process.env.SIGNALBOX_DOCUMENTS ?? 120);

function treeFromJsonText(schema, text: string) {
  const errors = new ErrorList();
  const fragments = readJsonDocument(schema, text, { file: 'data.json', report: errors.report });
  errors.throwIfAny();
  return treeOf(schema, fragments);
}

function ours(schema, format: string, text: string) {
  try {
    const tree = format === 'xml' ? treeFromXml(schema, text) : treeFromJsonText(schema, text);
    return { tree, errors: commitErrors(schema, tree) };
  } catch (error) {
    if (error instanceof Refusal) return { errors: error.errors };
    throw error;
  }
}

/** One line for each instance, so that the order of members and of system-ordered entries does not count. */
function facts(schema, json, path = ''): string[] {
  const lines = Object.entries(json).flatMap(([name, value]) => {
    const child = findChild(schema, name);
    const here = `${path}/${name}`;
    if (!child) return name === '@' ? [`${here} ${JSON.stringify(value)}`] : [];
    const beside = json[`@${name}`];
    if (child.kind === 'leaf') return [`${here} ${JSON.stringify([value, beside])}`];
    if (child.kind === 'container') return [...(child.presence ? [here] : []), ...facts(child, value, here)];
    return (value as unknown[]).flatMap((entry, index) => {
      const place = child.userOrdered ? `${here}#${index}` : here;
      if (child.kind === 'leaf-list') return [`${place} ${JSON.stringify([entry, beside?.[index]])}`];
      return facts(child, entry, place + JSON.stringify(child.keys.map((key) => entry[key.name])));
    });
  });
  return lines.sort();
}

describe.each(Object.keys(SUBJECTS))('documents of %s', (name) => {
  it.each(['xml', 'json'])('get the verdicts and canonical values of yanglint, in %s', async (format) => {
    const { schema, roots } = subject(name);
    const yanglint = yanglintFor(schema);
    const verdicts = { valid: 0, invalid: 0 };
    for (let seed = FIRST_SEED; seed < FIRST_SEED + DOCUMENTS; seed++) {
      const random = seeded(seed);
      const document = generateDocument(schema, random, { roots, density: random.pick([0.15, 0.4, 0.7]) });
      const change = seed % 2 ? damage(document, schema, random) : 'nothing';
      if (document.children.length === 0) continue;
      const text = format === 'xml' ? renderXml(document) : renderJson(document);
      const { tree, errors } = ours(schema, format, text);
      const theirs = await yanglint(format, text);
      const details = `seed ${seed}, changed ${change}\nwe: ${errors[0]?.message}\nlibyang: ${theirs.stderr}\n${text}`;
      expect.soft(errors.length === 0, details).toBe(theirs.status === 0);
      verdicts[errors.length === 0 ? 'valid' : 'invalid']++;
      if (errors.length > 0 || theirs.status !== 0) continue;
      const expected = facts(schema, JSON.parse(theirs.stdout));
      expect.soft(facts(schema, toJson(schema, tree)), details).toEqual(expected);
      if (format !== 'xml' || expected.length === 0) continue;
      const reread = await yanglint('xml', xmlOf(schema, tree));
      expect
        .soft(facts(schema, JSON.parse(reread.stdout || '{}')), `our own XML of ${details}`)
        .toEqual(expected);
    }
    expect(Math.min(verdicts.valid, verdicts.invalid), JSON.stringify(verdicts)).toBeGreaterThan(
      DOCUMENTS / 8,
    );
  });
});
