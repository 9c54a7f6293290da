import { describe, expect, it } from 'vitest';
import { findDescendant, memberName } from '../../../yang/schema/navigate.js';
import { moduleText, schemaOf } from '../../support/schema.js';

const S = '{ type string; }';
const namesIn = (parent) => parent.children.map(memberName);
const whensOf = (node) => node.whens.map(({ xpath, context }) => `${xpath.source} ${context}`);

describe('a list', () => {
  it('has its keys in the first slots, in the order of the key statement', () => {
    const [list] = schemaOf(
      `list l { key "b t:a"; leaf v ${S} leaf a { type string; mandatory true; } leaf b ${S} }`,
    ).children;
    expect(list.children.map(({ name, slot, mandatory }) => [name, slot, mandatory])).toEqual([
      ['b', 0, false],
      ['a', 1, false],
      ['v', 2, false],
    ]);
  });

  it('has unique leaves within containers and cases', () => {
    const [list] = schemaOf(
      `list l { key k; unique "c/h/v/v k"; leaf k ${S} container c { choice h { leaf v ${S} } } }`,
    ).children;
    expect(list.uniques.map((leaves) => leaves.map(({ name }) => name))).toEqual([['v', 'k']]);
  });
});

describe('a choice', () => {
  const schema = schemaOf(`
    choice outer { when "1"; default b;
      case a { when "2"; choice inner { leaf x { when "3"; type string; } } leaf y ${S} }
      leaf b ${S}
    }`);
  const [outer] = schema.choices;

  it('is looked through, and its nodes know their cases', () => {
    expect(schema.children.map(({ name, cases }) => [name, cases.map((each) => each.name)])).toEqual([
      ['x', ['a', 'x']],
      ['y', ['a']],
      ['b', ['b']],
    ]);
    expect(schema.choices).toHaveLength(1);
    expect(outer.defaultCase.name).toBe('b');
    expect(outer.cases[0]).toMatchObject({
      choices: [{ name: 'inner' }],
      children: [{ name: 'x' }, { name: 'y' }],
    });
  });

  it('passes its conditions down', () => {
    expect(whensOf(schema.children[0])).toEqual(['1 parent', '2 parent', '3 self']);
  });
});

describe('uses', () => {
  const other = moduleText(
    'other',
    `grouping g { container c { must "a"; leaf a ${S} leaf-list b { type string; default z; } } leaf d ${S} }`,
  );
  const using = (body: string) => schemaOf(`import other { prefix o; } feature f; ${body}`, other);

  it('puts the nodes, and the names in their expressions, into the namespace of the user', () => {
    const [container] = using('uses o:g;').children;
    expect(container.module.name).toBe('test');
    expect(container.musts[0].xpath.root.steps[0].test.module).toBe('test');
  });

  it('refines and augments one use only', () => {
    const schema = using(`
      container plain { uses o:g; }
      uses o:g {
        refine c { presence p; must "b"; config false; }
        refine c/b { default x; default y; max-elements 5; }
        refine d { if-feature "not f"; }
        augment c { leaf e ${S} }
      }`);
    expect(namesIn(schema)).toEqual(['test:plain', 'test:c']);
    expect(findDescendant(schema, 'c')).toMatchObject({
      presence: true,
      musts: [{ xpath: { source: 'a' } }, { xpath: { source: 'b' } }],
      children: [{ config: false }, { defaults: ['x', 'y'], maxElements: 5 }, { name: 'e' }],
    });
    expect(findDescendant(schema, 'plain/c')).toMatchObject({
      presence: false,
      children: [{ config: true }, { defaults: ['z'] }],
    });
  });

  it('gives all its nodes the same when', () => {
    const [first, second] = using('uses o:g { when "1"; }').children;
    expect(whensOf(first)).toEqual(['1 parent']);
    expect(second.whens[0]).toBe(first.whens[0]);
  });

  it('makes an action conditional too', () => {
    const [container] = schemaOf('grouping g { action a; } container c { uses g { when "1"; } }').children;
    expect(whensOf(container.operations[0])).toEqual(['1 parent']);
  });
});

describe('augment', () => {
  const other = moduleText('other', `container c { leaf a ${S} choice h; } rpc r;`);
  const augmenting = (body: string) => schemaOf(`import other { prefix o; } ${body}`, other);

  it('finds a target that a later augment adds, and may repeat a name of another module', () => {
    const schema = augmenting(`augment /o:c/t:a { leaf b ${S} } augment /o:c { container a; }`);
    expect(namesIn(findDescendant(schema, 'c'))).toEqual(['a', 'test:a']);
    expect(namesIn(findDescendant(schema, 'c/test:a'))).toEqual(['b']);
  });

  it('adds cases to a choice, and parameters to an input that is not written', () => {
    const schema = augmenting(
      `augment /o:c/o:h { leaf x ${S} } augment /o:r/o:input { leaf y { type string; mandatory true; } }`,
    );
    expect(findDescendant(schema, 'c').choices[0].cases).toMatchObject([{ name: 'x' }]);
    expect(schema.operations[0].input).toMatchObject({ name: 'r', children: [{ name: 'y', config: false }] });
  });

  it('may add a mandatory node under a condition', () => {
    const schema = augmenting('augment /o:c { when "o:a"; leaf m { type string; mandatory true; } }');
    expect(whensOf(findDescendant(schema, 'c/m'))).toEqual(['o:a parent']);
  });
});

describe('a deviation', () => {
  const other = moduleText(
    'other',
    `container c {
    leaf a { type string; default x; must "1"; must "2"; }
    list l { key k; unique u; leaf k ${S} leaf u ${S} leaf v ${S} }
  }`,
  );
  const deviating = (body: string) =>
    schemaOf(`import other { prefix o; } import signalbox-extensions { prefix x; } ${body}`, other);

  it('adds, replaces and deletes properties', () => {
    const schema = deviating(`typedef n { type int8; }
      deviation /o:c/o:a { deviate replace { type n; default 5; config false; } deviate delete { must "1"; } deviate add { units m; } }`);
    expect(findDescendant(schema, 'c/a')).toMatchObject({
      type: { typedefs: ['test:n'] },
      default: 5,
      units: 'm',
      config: false,
      musts: [{ xpath: { source: '2' } }],
    });
    expect(schema.modules.get('other').deviatedBy).toEqual(['test']);
  });

  it('removes a node, and the unique constraints that need it', () => {
    const schema = deviating(
      'deviation /o:c/o:l/o:u { deviate not-supported; } deviation /o:c/o:l { deviate add { unique o:v; } }',
    );
    expect(findDescendant(schema, 'c/l')).toMatchObject({
      children: [{ name: 'k' }, { name: 'v', slot: 1 }],
      uniques: [[{ name: 'v' }]],
    });
  });

  it('makes a list ordered by the user through our extension', () => {
    const schema = deviating('deviation /o:c/o:l { deviate add { x:ordered-by-user; } }');
    expect(findDescendant(schema, 'c/l').userOrdered).toBe(true);
    expect(() => deviating('deviation /o:c/o:a { deviate add { x:ordered-by-user; } }')).toThrow(
      'The leaf "a" cannot have',
    );
  });
});

describe('a module', () => {
  it('keeps extensions that we do not know, whatever they hold', () => {
    const [container] = schemaOf(
      'extension e { argument a; } container c { t:e "v" { list anything; } }',
    ).children;
    expect(container.extensions).toEqual([{ module: 'test', name: 'e', argument: 'v' }]);
  });

  it('defines annotations', () => {
    const schema = schemaOf('import ietf-yang-metadata { prefix md; } md:annotation seen { type uint8; }');
    expect(schema.modules.get('test').annotations.get('seen').type.name).toBe('uint8');
  });

  it('may have conditions that name missing nodes, or their own', () => {
    const [container] = schemaOf('container c { must "../nothing"; when "../nowhere or ../c"; }').children;
    expect([container.musts.length, container.whens.length]).toEqual([1, 1]);
  });

  it('shares definitions with its submodules, each of which has its own prefixes', () => {
    const sub = `submodule sub { yang-version 1.1; belongs-to test { prefix main; } import ietf-yang-types { prefix t; }
      typedef n { type t:counter32; } augment /main:c { uses main:g; } }`;
    const schema = schemaOf('include sub; grouping g { leaf x { type n; } } container c;', sub);
    expect(findDescendant(schema, 'c/x').type.typedefs).toEqual(['test:n', 'ietf-yang-types:counter32']);
    expect(schema.modules.get('test').submodules).toEqual([{ name: 'sub', revision: undefined, text: sub }]);
  });
});
