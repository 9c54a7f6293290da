import { describe, expect, it } from 'vitest';
import { findDescendant } from '../../../yang/schema/navigate.js';
import { moduleText, schemaOf } from '../../support/schema.js';

const leafX = (body: string, ...others: string[]) => findDescendant(schemaOf(body, ...others), 'x');

describe('a derived type', () => {
  it('narrows its range, with min and max taken from its base', () => {
    const { type } = leafX(`
      typedef a { type int8 { range "1..4 | 5..20"; } }
      typedef b { type a; }
      leaf x { type b { range "min..6 | 11..max" { error-app-tag odd; } } }`);
    expect(type).toMatchObject({
      name: 'int8',
      typedefs: ['test:b', 'test:a'],
      range: {
        intervals: [
          [1n, 6n],
          [11n, 20n],
        ],
        errorAppTag: 'odd',
      },
    });
  });

  it('scales the range of a decimal64', () => {
    const { type } = leafX('leaf x { type decimal64 { fraction-digits 2; range "-0.5..3"; } }');
    expect(type.range.intervals).toEqual([[-50n, 300n]]);
  });

  it('has the patterns of all its typedefs', () => {
    const { type } = leafX(`
      typedef a { type string { pattern "[a-z]+"; } }
      leaf x { type a { pattern "x.*" { modifier invert-match; } } }`);
    expect(type.patterns.map((pattern) => [pattern.matches('abc'), pattern.inverted])).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  it('keeps the values of the enums that it picks, and drops those of disabled features', () => {
    const { type } = leafX(`
      feature f;
      typedef a { type enumeration { enum low { value -3; } enum off { if-feature "not f"; } enum next; enum last; } }
      leaf x { type a { enum next; enum off; } }`);
    expect([...type.enums]).toEqual([['next', -1]]);
  });

  it('is found in the scope where its grouping was written', () => {
    const other = moduleText('other', 'typedef a { type int8; } grouping g { leaf x { type a; } }');
    expect(leafX('import other { prefix o; } typedef a { type string; } uses o:g;', other).type.name).toBe(
      'int8',
    );
  });

  it('has nested unions flattened', () => {
    const { type } = leafX(
      'typedef a { type union { type int8; type boolean; } } leaf x { type union { type a; type string; } }',
    );
    expect(type.members.map(({ kind }) => kind)).toEqual(['integer', 'boolean', 'string']);
  });

  it.each([
    ['openconfig-x', true],
    ['vendor-x', false],
  ])('in %s takes ^ and $ as anchors: %s', (name, anchors) => {
    const other = moduleText(name, "typedef a { type string { pattern '^a+$'; } }");
    const [pattern] = leafX(`import ${name} { prefix o; } leaf x { type o:a; }`, other).type.patterns;
    expect([pattern.matches('aa'), pattern.matches('^aa$')]).toEqual([anchors, !anchors]);
  });
});

describe('a default', () => {
  const typedef = 'typedef a { type uint8; default 0x10; units s; }';

  it('comes from the typedef in canonical form, as do the units', () => {
    expect(leafX(`${typedef} leaf x { type a; }`)).toMatchObject({ default: 16, units: 's' });
    expect(leafX(`${typedef} leaf-list x { type a; }`).defaults).toEqual([16]);
  });

  it('does not apply to a mandatory leaf or a key', () => {
    expect(leafX(`${typedef} leaf x { type a; mandatory true; }`).default).toBeUndefined();
    expect(leafX(`${typedef} list x { key k; leaf k { type a; } }`).keys[0].default).toBeUndefined();
  });

  it('names an identity with the prefixes of the module that gives it', () => {
    const other = moduleText(
      'other',
      'identity a; identity b { base a; } typedef t { type identityref { base a; } default b; }',
    );
    expect(leafX('import other { prefix o; } leaf x { type o:t; }', other).default).toBe('other:b');
  });

  it('may be an instance-identifier of a node defined later', () => {
    const body = `leaf x { type instance-identifier; default "/t:l[t:k='01']"; } list l { key k; leaf k { type int8; } }`;
    expect(leafX(body).default).toBe("/test:l[k='1']");
  });
});

describe('a leafref', () => {
  it('in a typedef has a target for each leaf', () => {
    const schema = schemaOf(`
      typedef sibling { type union { type leafref { path "../name"; } type boolean; } }
      container a { leaf name { type int8; } leaf x { type sibling; } }
      container b { choice c { leaf x { type sibling; } } leaf name { type string; } }`);
    for (const name of ['a', 'b']) {
      expect(findDescendant(schema, `${name}/x`).type.members[0].target).toBe(
        findDescendant(schema, `${name}/name`),
      );
    }
  });

  it('in an action reaches its own input and the list around it', () => {
    const [list] = schemaOf(`list l { key k; leaf k { type string; }
      action a { input {
        leaf up { type leafref { path "../../k"; } }
        leaf down { type leafref { path "/l[k = current()/../up]/a/up"; } }
      } } }`).children;
    const [up, down] = list.operations[0].input.children;
    expect(up.type.target).toBe(list.keys[0]);
    expect(down.type.target).toBe(up);
  });

  it('may lead to state when it requires no instance', () => {
    const body =
      'leaf s { config false; type int8; } leaf x { type leafref { path "/s"; require-instance false; } }';
    expect(leafX(body).type).toMatchObject({ requireInstance: false, target: { name: 's' } });
  });
});

describe('identities', () => {
  it('know all their ancestors, even through one that is disabled', () => {
    const { identities } = schemaOf(`feature f; identity a; identity b;
      identity c { base a; if-feature "not f"; } identity d { base b; base c; }`);
    expect([...identities.keys()]).toEqual(['test:a', 'test:b', 'test:d']);
    expect(identities.get('test:d').ancestors).toEqual(new Set(['test:a', 'test:b', 'test:c']));
  });
});
