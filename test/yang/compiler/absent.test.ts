import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import { readJson } from '../../../yang/json/reader.js';
import { SELF_WHENS, TOLERATED } from '../../support/bad-modules.js';
import { scratch } from '../../support/cli.js';
import { errorsOf, parsed } from '../../support/data.js';
import { moduleText, sourcesOf } from '../../support/schema.js';

const FILES = {
  'a.yang': moduleText(
    'a',
    `import b { prefix b; } feature own; grouping g { leaf grouped { type string; } }
     container c {
       leaf lent { if-feature b:f; type string; }
       leaf negated { if-feature "not own"; type string; }
       uses g { if-feature b:f; }
       choice h { case k { if-feature b:f; leaf chosen { type string; } } }
       leaf deviated { type string; }
     }`,
  ),
  'b.yang': moduleText('b', 'feature f; container top;'),
  'd.yang': moduleText('d', 'import a { prefix a; } deviation /a:c/a:deviated { deviate not-supported; }'),
  'e.yang': 'module e { namespace\n "http://example.com/some/thing"; prefix e; container top; }',
};
const load = (files = FILES, names = ['a', 'd']) =>
  loadSchema({ modules: names.map((name) => ({ name })), yangDirs: [scratch(files)] });

describe('the error for a node that the schema leaves out', () => {
  const OFF = 'it needs the feature "f" of b, which is off unless that module is named with --module';

  it.each([
    ['lent', OFF],
    ['grouped', OFF],
    ['chosen', OFF],
    ['negated', 'its if-feature "not own" in a is false'],
    ['deviated', 'the module d deviates it as not supported'],
  ])('says why %s is', (name, reason) => {
    const schema = load();
    const expected = [{ tag: 'unknown-element', message: expect.stringContaining(reason) }];
    expect(errorsOf(() => parsed(schema, `<c xmlns="urn:a"><${name}>x</${name}></c>`))).toMatchObject(
      expected,
    );
    const errors = [];
    readJson(schema, { 'a:c': { [name]: 'x' } }, { report: (error) => errors.push(error) });
    expect(errors).toMatchObject(expected);
  });

  it.each([
    ['urn:b', 'b'],
    ['http://example.com/some/thing', 'e'],
  ])('names the module to load for %s', (namespace, name) => {
    expect(errorsOf(() => parsed(load(), `<top xmlns="${namespace}"/>`))[0].message).toContain(
      `give --module ${name}.`,
    );
  });

  it('says so for a leafref too', () => {
    const r = moduleText('r', 'import a { prefix a; } leaf x { type leafref { path "/a:c/a:lent"; } }');
    expect(() => load({ ...FILES, 'r.yang': r }, ['r'])).toThrow(
      `the node "lent" is left out, since ${OFF}.`,
    );
  });
});

describe('a module that libyang refuses', () => {
  const notesOn = (texts) => loadSchema({ modules: [{ name: 'test' }], sources: sourcesOf(...texts) }).notes;

  it.each(TOLERATED)('loads: $source', ({ texts }) => expect(notesOn(texts)).toEqual([]));

  it.each(SELF_WHENS)('loads with a note: $source', ({ texts }) =>
    expect(notesOn(texts)).toEqual([expect.stringContaining('has no value while it is decided')]),
  );
});
