import { describe, expect, it } from 'vitest';
import { errorsOf, errorsOfAsync } from '../../support/data.js';
import { readerOf, subtree } from '../../support/read.js';
import { data, INSIDE, ONE, OTHER, SIDINGS, schema, THREE, TWO } from './depot.js';

const { get } = readerOf(schema, data);
const inDepot = async (xml) =>
  (await get({ xml: `<depot xmlns="urn:test">${xml}</depot>` })).replace(/^<depot>|<\/depot>$/g, '');

describe('a subtree filter', () => {
  it('selects nothing when it is empty', async () => {
    expect(await get({ xml: ' \n ' })).toBe('');
  });

  it.each([
    ['a selection node, blanks and all', '<town> </town>', '<town>leeds</town>'],
    ['every entry of a list', '<train/>', ONE + TWO + THREE],
    ['an empty presence container', '<workshop/>', '<workshop/>'],
    ['all siblings of content match nodes that stand alone', '<train><id>2</id></train>', TWO],
    ['by a leaf that is no key', '<train><speed>120</speed></train>', THREE],
    ['by the canonical value, ignoring blanks around it', '<train><id>\n +02 </id></train>', TWO],
    [
      'by an identity under any prefix',
      '<train><traction xmlns:x="urn:test">x:diesel</traction></train>',
      ONE,
    ],
    ['by an identity whose prefix is not declared', '<train><traction>t:diesel</traction></train>', ONE],
    ['by one entry of a leaf-list', '<train><stop>hull</stop></train>', ONE],
    ['by the first key only', '<siding><yard>east</yard></siding>', SIDINGS[0] + SIDINGS[1]],
    ['by the second key only', '<siding><number>1</number></siding>', SIDINGS[0] + SIDINGS[2]],
    ['by keys in any order', '<siding><number>2</number><yard>east</yard></siding>', SIDINGS[1]],
    ['nothing if one content match of several fails', '<train><id>1</id><speed>120</speed></train>', ''],
    ['no sibling of a content match that fails', '<town>york</town><train/>', ''],
    ['nothing for a value that is not of the type', '<train><id>one</id></train>', ''],
    ['nothing for a name that the model lacks', '<tram/>', ''],
    ['nothing for a content match on a name that the model lacks', '<tram>1</tram><town/>', ''],
    ['nothing for a content match on a container', '<train><crew>cy</crew></train>', ''],
    ['nothing below a leaf', '<town><name/></town>', ''],
    ['nothing for an attribute that the node lacks', '<town kind="city"/>', ''],
    ['no default that was never set', '<train><speed>80</speed></train>', TWO],
    [
      'the keys of each entry that has a selected node',
      '<train><crew><guard/></crew></train>',
      '<train><id>1</id><crew><guard>bo</guard></crew></train>',
    ],
    [
      'content match nodes beside the selection nodes',
      '<train><stop>hull</stop><traction/></train>',
      '<train><id>1</id><traction>t:diesel</traction><stop>hull</stop></train>',
    ],
    [
      'a content match node whose sibling containment node finds nothing',
      '<train><id>3</id><crew><driver/></crew></train>',
      '<train><id>3</id></train>',
    ],
    [
      'only the container in which a nested content match holds',
      '<train><crew><driver>cy</driver></crew></train>',
      '<train><id>2</id><crew><driver>cy</driver></crew></train>',
    ],
    [
      'the union of several subtrees, in document order and once each',
      '<train><id>3</id></train><train><id>1</id><crew><guard/></crew></train><train><id>1</id><crew><driver/></crew></train><train><speed>120</speed><id/></train>',
      `<train><id>1</id><crew><driver>ann</driver><guard>bo</guard></crew></train>${THREE}`,
    ],
  ])('selects %s', async (_, filter, expected) => {
    expect(await inDepot(filter)).toBe(expected);
  });

  it('selects by namespace, whatever the prefix', async () => {
    expect(await get({ xml: '<x:depot xmlns:x="urn:other"/>' })).toBe(OTHER);
    expect(await get({ xml: '<depot xmlns="urn:unknown"/>' })).toBe('');
  });

  it.each(['', 'urn:ietf:params:xml:ns:netconf:base:1.0', 'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda'])(
    'takes the namespace "%s" for a wildcard',
    async (namespace) => {
      const reply = await get({ filter: subtree('<depot/>', `xmlns="${namespace}"`) });
      expect(reply).toContain(`<depot>${INSIDE}</depot>`);
      expect(reply).toContain(OTHER);
    },
  );

  it('treats the top-level elements of one namespace as one sibling set', async () => {
    const filter = (name) =>
      `<operator xmlns="urn:test">${name}</operator><region xmlns="urn:test"/><depot xmlns="urn:other"/>`;
    expect(await get({ xml: filter('south') })).toBe(OTHER);
    expect(await get({ xml: filter('north') })).toContain('<operator>north</operator><region>east</region>');
  });

  it('unwraps a doubled filter', async () => {
    expect(await get({ xml: '<filter type="subtree"><region/></filter>' })).toBe('<region>east</region>');
  });

  it.each([
    ["b'<depot/>\\n'", 'has the text "b\''],
    ['/depot/train', 'An XPath expression needs an XPath filter.'],
    ['<depot>leeds<town/></depot>', '<depot> has the text "leeds" beside its elements'],
    ['<filter type="xpath" select="/depot"/>', 'holds an XPath filter'],
  ])('refuses %s', (xml, message) => {
    expect(errorsOf(() => subtree(xml))).toMatchObject([
      { tag: 'bad-element', message: expect.stringContaining(message) },
    ]);
  });

  it('refuses to look inside anydata', async () => {
    expect(await errorsOfAsync(inDepot('<train><notes><a/></notes></train>'))).toMatchObject([
      { tag: 'operation-not-supported' },
    ]);
  });
});
