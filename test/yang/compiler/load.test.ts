import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import type { ModuleRequest } from '../../../yang/schema/request.js';
import { moduleErrorsOf, moduleText, sourcesOf } from '../../support/schema.js';
import { BUNDLED, modulesIn } from '../../support/yang-files.js';

const load = (modules: ModuleRequest[], ...texts: string[]) =>
  loadSchema({ modules, sources: sourcesOf(...texts) });
const implementedIn = (schema) =>
  schema.allModules
    .filter((each) => each.implemented)
    .map(({ name }) => name)
    .sort();

function loadFrom(files: Record<string, string | Buffer>, ...modules: ModuleRequest[]) {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return loadSchema({ modules, yangDirs: [folder] });
}

describe('an imported module', () => {
  const b = moduleText(
    'b',
    'container c { leaf x { type string; } } typedef n { type int8; } identity i; identity j { base i; }',
  );

  it.each([
    ['leaf y { type b:n; must "/b:c"; }', ['a']],
    ['augment /b:c { container d; }', ['a', 'b']],
    ['deviation /b:c { deviate not-supported; }', ['a', 'b']],
    ['leaf y { type leafref { path "/b:c/b:x"; } }', ['a', 'b']],
    ['leaf y { type identityref { base b:i; } default b:j; }', ['a', 'b']],
    ['feature f; leaf y { if-feature "not f"; type leafref { path "/b:c/b:x"; } }', ['a']],
  ])('after %s leaves %j implemented', (body, implemented) => {
    expect(
      implementedIn(load([{ name: 'a' }], moduleText('a', `import b { prefix b; } ${body}`), b)),
    ).toEqual(implemented);
  });

  it('may be in another revision than the implemented one', () => {
    const files = {
      'a.yang': moduleText(
        'a',
        'import b { prefix b; revision-date 2020-01-01; } augment /b:c { leaf x { type b:n; } }',
      ),
      'b@2020-01-01.yang': moduleText('b', 'revision 2020-01-01; typedef n { type int8; } container c;'),
      'new/b.yang': moduleText('b', 'revision 2021-01-01; typedef n { type string; } container c;'),
    };
    const schema = loadFrom(files, { name: 'a' }, { name: 'b' });
    expect(schema.children).toMatchObject([
      { module: { revision: '2021-01-01' }, children: [{ type: { name: 'int8' } }] },
    ]);
    expect(schema.allModules).toHaveLength(3);
  });
});

describe('features', () => {
  const a = moduleText(
    'a',
    `feature x; feature y; feature z { if-feature x; }
    container either { if-feature "x or y and z"; } container grouped { if-feature "not (x or y)"; }`,
  );
  const withFeatures = (...lists: (string[] | undefined)[]) =>
    load(
      lists.map((features) => ({ name: 'a', features })),
      a,
    );

  it.each([
    [[undefined], ['x', 'y', 'z'], ['either']],
    [[[]], [], ['grouped']],
    [[['y']], ['y'], []],
    [[['x'], undefined], ['x'], ['either']],
    [[['x'], ['y']], ['x', 'y'], ['either']],
  ])('asked for as %j are %j, which leaves %j', (lists, features, nodes) => {
    const schema = withFeatures(...lists);
    expect(schema.modules.get('a').features).toEqual(features);
    expect(schema.children.map(({ name }) => name)).toEqual(nodes);
  });

  it('must exist, and have what they depend on', () => {
    expect(moduleErrorsOf(() => withFeatures(['w', 'z']))).toEqual([
      'The module a has no feature "w".',
      expect.stringContaining('The feature "z" cannot be enabled, since its if-feature is false.'),
    ]);
  });
});

describe('a request that is only for use with another module', () => {
  const texts = [moduleText('a', 'revision 2020-01-01;'), moduleText('b', ''), moduleText('c', '')];

  it.each([
    ['a@2020-01-01', ['a', 'b', 'c']],
    ['a@2019-01-01', ['a']],
    ['z', ['a']],
  ])('with %s gives %j', (condition, implemented) => {
    const requests = [{ name: 'c', onlyWith: ['b'] }, { name: 'b', onlyWith: [condition] }, { name: 'a' }];
    expect(implementedIn(load(requests, ...texts))).toEqual(implemented);
  });

  it('is granted anyway when it is also made outright', () => {
    expect(implementedIn(load([{ name: 'b', onlyWith: ['a'] }, { name: 'b' }], ...texts))).toEqual(['b']);
  });
});

describe("a user's file", () => {
  const types = (revision: string) =>
    moduleText('ietf-yang-types', `revision ${revision}; typedef novel { type string; }`);
  const name = 'ietf-yang-types';

  it('replaces ours of the same revision', () => {
    expect(loadFrom({ [`${name}.yang`]: types('2013-07-15') }, { name }).modules.get(name).text).toContain(
      'novel',
    );
  });

  it('of another revision is used only when picked', () => {
    const files = { [`${name}.yang`]: types('2030-01-01') };
    expect(loadFrom(files, { name }).modules.get(name).revision).toBe('2013-07-15');
    expect(loadFrom(files, { name }, { name, revision: '2030-01-01' }).modules.get(name).revision).toBe(
      '2030-01-01',
    );
  });

  it.each([
    ['leaf x { type y:novel; }', '2030-01-01'],
    ['leaf x { type union { type int8; type y:novel; } }', '2030-01-01'],
    ['leaf x { type y:counter32; }', undefined],
    ['leaf x { type y:interim; }', '2020-01-01'],
  ])('of another revision lends what ours lacks to "%s"', (body, lender) => {
    const files = {
      [`${name}@2030-01-01.yang`]: types('2030-01-01'),
      [`${name}@2020-01-01.yang`]: types('2020-01-01').replace('novel', 'interim'),
      'a.yang': moduleText('a', `import ${name} { prefix y; } ${body}`),
    };
    const schema = loadFrom(files, { name }, { name: 'a' });
    expect(schema.modules.get(name).revision).toBe('2013-07-15');
    const lenders = schema.allModules.filter(({ implemented }) => !implemented);
    expect(lenders.map(({ revision }) => revision)).toEqual(lender ? [lender] : []);
  });

  it('is offered when its nodes are needed', () => {
    const files = {
      'ietf-network.yang': moduleText('ietf-network', 'revision 2030-01-01; container novel;'),
      'a.yang': moduleText('a', 'import ietf-network { prefix n; } augment /n:novel { container c; }'),
    };
    expect(() => loadFrom(files, { name: 'a' })).toThrow('give --module ietf-network@2030-01-01.');
  });

  it('may have a relative namespace', () => {
    const files = { 'a.yang': 'module a { namespace "rel1"; prefix a; }' };
    expect(loadFrom(files, { name: 'a' }).modulesByNamespace.get('rel1').name).toBe('a');
  });

  it('is not hidden by a link that was checked out as text', () => {
    const files = {
      'a.yang': 'a@2020-01-01.yang',
      'a@2020-01-01.yang': moduleText('a', 'revision 2020-01-01;'),
    };
    expect(implementedIn(loadFrom(files, { name: 'a' }))).toEqual(['a']);
  });

  it('in YANG 1.0 may lend a leafref whose absolute path has no prefixes', () => {
    const b = (version) =>
      `module b { yang-version ${version}; namespace "urn:b"; prefix b;
        typedef ref { type leafref { path "/all/name"; } } container all { leaf name { type string; } } }`;
    const a = moduleText('a', 'import b { prefix b; } leaf x { type b:ref; }');
    const { childrenByName } = loadFrom({ 'a.yang': a, 'b.yang': b('1') }, { name: 'a' });
    expect(childrenByName.get('x')[0].type.target.module.name).toBe('b');
    expect(() => loadFrom({ 'a.yang': a, 'b.yang': b('1.1') }, { name: 'a' })).toThrow('leads nowhere');
  });

  describe('that imports what a partial rendition lacks', () => {
    const a = moduleText('a', 'import openconfig-types { prefix o; } leaf x { type o:percentage; }');
    const theirs = moduleText('openconfig-types', 'revision 2017-01-01; typedef percentage { type uint8; }');

    it('is told to bring the published file', () => {
      expect(() => loadFrom({ 'a.yang': a }, { name: 'a' })).toThrow(
        'put the published file in a folder given with --yang-dir',
      );
    });

    it('gets that file, while the bundled modules keep ours if it is too old for them', () => {
      const schema = loadFrom(
        { 'a.yang': a, 'openconfig-types.yang': theirs },
        { name: 'openconfig-bgp-policy' },
        { name: 'a' },
      );
      expect(schema.childrenByName.get('x')[0].type.name).toBe('uint8');
      expect(schema.notes).toEqual([
        expect.stringContaining('Both openconfig-types@2017-01-01 and the bundled'),
      ]);
    });
  });

  it('may be UTF-16, but not an encoding that would have to be guessed', () => {
    const text = moduleText('a', 'leaf x { type string; default "é"; }');
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    expect(loadFrom({ 'a.yang': utf16 }, { name: 'a' }).children[0].default).toBe('é');
    expect(() => loadFrom({ 'a.yang': Buffer.from(text, 'latin1') }, { name: 'a' })).toThrow(
      /a\.yang:1:\d+: The file is not UTF-8/,
    );
  });

  it('is not read unless it is needed', () => {
    const files = {
      'a@2021-01-01.yang': moduleText('a', 'revision 2021-01-01;'),
      'a@2020-01-01.yang': '}',
      'b.yang': '}',
    };
    expect(implementedIn(loadFrom(files, { name: 'a' }))).toEqual(['a']);
  });

  it('that cannot be parsed is not passed over for ours', () => {
    expect(() => loadFrom({ [`${name}.yang`]: '}' }, { name })).toThrow(
      `${name}.yang:1:1: A keyword was expected`,
    );
  });

  it('in a folder that does not exist is an error', () => {
    expect(() => loadSchema({ modules: [], yangDirs: ['no-such-folder'] })).toThrow(
      'no-such-folder cannot be read',
    );
  });
});

// Given as a user's files, they get the checks that a start skips for them.
it.each(modulesIn(BUNDLED))(
  'the bundled $name $revision is sound, and its file is named for it',
  ({ name, revision, path }) => {
    const draft = name.includes('draft') ? [{ name: 'ietf-routing-policy', revision: '2018-06-25' }] : [];
    const schema = loadSchema({ modules: [...draft, { name, revision }], yangDirs: [BUNDLED] });
    expect(schema.modules.get(name).implemented).toBe(true);
    expect(path.endsWith(revision ? `${name}@${revision}.yang` : `${name}.yang`)).toBe(true);
  },
);
