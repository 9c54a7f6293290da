import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { compare } from '../../datastore/compare.js';
import { toJson } from '../../yang/json/writer.js';
import { parsed } from '../support/data.js';
import { readerOf } from '../support/read.js';
import { schemaOf } from '../support/schema.js';
import { applyEdit } from '../support/watch.js';
import { RANDOM_MODEL, randomContent, rootOfJson } from '../support/xpath.js';

const summary = (schema, source, target) =>
  runToEnd(compare(schema, source, target)).map((edit) => `${edit.operation} ${edit.schema.name}`);

describe('compare', () => {
  it('gives edits that turn the source into the target', () => {
    const schema = schemaOf(RANDOM_MODEL);
    const sameKeys = (before, after) =>
      after.e.map((entry, i) => ({ ...entry, k: before.e[i].k, n: before.e[i].n }));
    const property = fc.property(randomContent, randomContent, (before, other) => {
      const after = other.e.length <= before.e.length ? { ...other, e: sameKeys(before, other) } : other;
      const [source, target] = [before, after].map((content) => rootOfJson(schema, content).node);
      const patched = runToEnd(compare(schema, source, target)).reduce(applyEdit, source);
      expect(toJson(schema, patched)).toEqual(toJson(schema, target));
      expect(summary(schema, patched, target)).toEqual([]);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });

  it('deletes one case of a choice before it creates another', () => {
    const schema = schemaOf('choice c { leaf a { type empty; } container k { leaf b { type empty; } } }');
    expect(summary(schema, parsed(schema, '<k><b/></k>'), parsed(schema, '<a/>'))).toEqual([
      'delete b',
      'create a',
    ]);
  });

  it('takes a list without keys as a whole', async () => {
    const schema = schemaOf('list log { config false; leaf line { type string; } }');
    const logOf = (...lines) => {
      const read = () => ({ 'test:log': lines.map((line) => ({ line })) });
      return readerOf(schema, '', {
        view: 'operational',
        providers: [{ parent: '/', children: ['log'], read }],
      }).result();
    };
    expect(summary(schema, await logOf(), await logOf('a', 'a'))).toEqual(['create log']);
    expect(summary(schema, await logOf('a'), await logOf('a', 'a'))).toEqual(['replace log']);
    expect(summary(schema, await logOf('a', 'a'), await logOf('a', 'a'))).toEqual([]);
  });
});
