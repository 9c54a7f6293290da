import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toJson } from '../../../yang/json/writer.js';
import { edited, errorsOf, parsed } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`
  container top {
    leaf a { type string; }
    leaf b { type string; default "d"; }
    container on { presence "on"; }
    list item { key name; ordered-by user; leaf name { type string; } leaf size { type uint8; } }
    leaf-list tag { type string; ordered-by user; }
    choice kind { leaf x { type string; } case pair { leaf y { type string; } container z { leaf v { type string; } } } }
  }
  leaf other { type string; }`);

const item = (name, attributes = '', rest = '') => `<item ${attributes}><name>${name}</name>${rest}</item>`;
const base = parsed(
  schema,
  `<top><a>1</a>${item('p', '', '<size>1</size>')}${item('q')}${item('r')}<x>1</x></top><other>o</other>`,
);
const result = (xml, operation?) => toJson(schema, edited(schema, base, `<top>${xml}</top>`, operation));
const top = (xml, operation?) => result(xml, operation)['test:top'];
const order = (xml) =>
  top(xml)
    .item.map(({ name }) => name)
    .join('');
const errors = (xml, operation?) => errorsOf(() => result(xml, operation));

describe('operations', () => {
  it('merge keeps what it does not name', () => {
    expect(top(item('p'))).toEqual(top(''));
    expect(top('<a>2</a>')).toMatchObject({ a: '2', x: '1' });
  });

  it('replace drops what it does not name, and does not move the entry', () => {
    expect(top(item('p', 'nc:operation="replace"')).item).toEqual([
      { name: 'p' },
      { name: 'q' },
      { name: 'r' },
    ]);
  });

  it('the default operation replace replaces the whole configuration, in the order written', () => {
    expect(result(item('r') + item('p'), 'replace')).toEqual({
      'test:top': { item: [{ name: 'r' }, { name: 'p' }] },
    });
  });

  it('a merge within a replace keeps nothing of the old content', () => {
    expect(result(item('p', 'nc:operation="merge"'), 'replace')).toEqual({
      'test:top': { item: [{ name: 'p' }] },
    });
  });

  it('create of a leaf tagged as a default stores nothing, and refuses a stored value', () => {
    const create =
      '<top><b nc:operation="create" xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true">d</b></top>';
    expect(edited(schema, base, create)).toBe(base);
    expect(errorsOf(() => edited(schema, parsed(schema, '<top><b>x</b></top>'), create))).toMatchObject([
      { tag: 'data-exists' },
    ]);
  });

  it('create refuses what exists, but not a default', () => {
    expect(errors(item('p', 'nc:operation="create"'))).toEqual([
      {
        tag: 'data-exists',
        path: "/test:top/item[name='p']",
        message: 'item "p" cannot be created, because it exists already.',
      },
    ]);
    expect(top('<b nc:operation="create">d</b>').b).toBe('d');
  });

  it('delete refuses what is missing, and remove does not', () => {
    expect(errors('<b nc:operation="delete"/><on nc:operation="delete"/>')).toMatchObject([
      { tag: 'data-missing', path: '/test:top/b' },
      { tag: 'data-missing', path: '/test:top/on' },
    ]);
    expect(order(item('s', 'nc:operation="remove"') + item('q', 'nc:operation="delete"'))).toBe('pr');
  });

  it('none changes only what has an operation, and creates no parent', () => {
    expect(top(`<a>2</a>${item('p', '', '<size nc:operation="merge">5</size>')}`, 'none')).toMatchObject({
      a: '1',
      item: [{ size: 5 }, {}, {}],
    });
    expect(errors(item('s', '', '<size nc:operation="merge">5</size>'), 'none')).toMatchObject([
      { tag: 'data-missing', path: "/test:top/item[name='s']" },
    ]);
  });

  it('refuses a write within a node that is being deleted', () => {
    expect(errors(item('p', 'nc:operation="delete"', '<size nc:operation="merge">2</size>'))).toMatchObject([
      { tag: 'bad-attribute' },
    ]);
  });

  it.each([undefined, 'replace'])(
    'refuses an entry given twice, under the default operation %s',
    (operation) => {
      expect(errors(item('p') + item('p'), operation)).toMatchObject([
        { tag: 'bad-element', message: 'item "p" is given twice.' },
      ]);
    },
  );

  it('deletes an entry and creates it again in one edit', () => {
    expect(order(item('p', 'nc:operation="delete"') + item('p', 'nc:operation="create"'))).toBe('qrp');
  });

  it('stores a presence container that is empty, and no other', () => {
    expect(result('<on/>', 'replace')).toEqual({ 'test:top': { on: {} } });
    expect(result('<z/>', 'replace')).toEqual({});
  });

  it('returns the very same tree when nothing changes', () => {
    const same = `<top><a>1</a>${item('p', '', '<size>1</size>')}${item('q')}${item('r')}<x>1</x></top><other>o</other>`;
    expect(edited(schema, base, same)).toBe(base);
    expect(edited(schema, base, same, 'replace')).toBe(base);
  });
});

describe('insert', () => {
  it.each([
    [item('s'), 'pqrs'],
    [item('s', 'yang:insert="first"'), 'spqr'],
    [item('p', 'yang:insert="last"'), 'qrp'],
    [item('s', `yang:insert="before" yang:key="[name='r']"`), 'pqsr'],
    [item('r', `yang:insert="after" yang:key="[name='p']"`), 'prq'],
    [item('s', 'yang:insert="first"') + item('t', `yang:insert="after" yang:key="[name='s']"`), 'stpqr'],
  ])('%s gives %s', (xml, expected) => {
    expect(order(xml)).toBe(expected);
  });

  it('places a value in a leaf-list', () => {
    expect(top('<tag>b</tag><tag yang:insert="before" yang:value="b">a</tag>').tag).toEqual(['a', 'b']);
  });

  it('refuses a place beside an entry that does not exist', () => {
    expect(errors(item('s', `yang:insert="after" yang:key="[name='x']"`))).toMatchObject([
      {
        tag: 'bad-attribute',
        appTag: 'missing-instance',
        message: 'item "s" cannot be inserted after item "x", which does not exist.',
      },
    ]);
  });
});

describe('a choice', () => {
  it('loses its old case when another is written', () => {
    expect(top('<y>1</y>')).not.toHaveProperty('x');
  });

  it('keeps its case when the edit only removes from another', () => {
    expect(top('<z><v nc:operation="remove"/></z>').x).toBe('1');
  });

  it('allows deleting one case and writing another', () => {
    expect(top('<x nc:operation="delete"/><y>1</y>').y).toBe('1');
  });

  it('refuses two cases in one edit', () => {
    expect(errors('<x>1</x><y>1</y>')).toMatchObject([{ tag: 'bad-element', path: '/test:top/y' }]);
  });
});

it('makes the same of a plain entry, which takes a short cut, as of one that is marked as a merge', () => {
  const model =
    schemaOf(`list e { key k; leaf k { type string; } leaf on { type empty; } leaf-list v { type uint8; }
    container c { leaf x { type string; } container p { presence "p"; } container d { leaf y { type string; } } }
    container h { choice one { leaf l { type string; } leaf r { type string; } } } }`);
  const empties = fc.constantFrom(
    '<e><k>a</k><c/></e>',
    '<e><k>b</k><c><d/></c></e>',
    '<e><k>c</k><c><p/></c></e>',
  );
  const outcome = (xml, operation) => {
    let tree = [];
    const tags = errorsOf(() => {
      tree = edited(model, tree, xml, operation);
    }).map(({ tag }) => tag);
    return { tags, json: toJson(model, tree) };
  };
  fc.assert(
    fc.property(
      fc.oneof(randomEdit(model), empties),
      fc.constantFrom('merge', 'replace'),
      (xml, operation) => {
        expect(outcome(xml, operation)).toEqual(
          outcome(xml.replace('<e>', '<e nc:operation="merge">'), operation),
        );
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});
