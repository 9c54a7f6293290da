import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { xpathFilter } from '../../../datastore/read/filter.js';
import { formatPath } from '../../../yang/data/path.js';
import { storedCursor } from '../../../yang/data/stored.js';
import { selectNodes } from '../../../yang/xpath/evaluate.js';
import { errorsOfAsync } from '../../support/data.js';
import { readerOf } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';
import { sized } from '../../support/size.js';
import { RANDOM_MODEL, randomContent, randomExpressions, rootOfJson, xpathOf } from '../../support/xpath.js';
import { data, ONE, OTHER, SIDINGS, schema, THREE, TWO } from './depot.js';

const { get } = readerOf(schema, data);

describe('an XPath filter', () => {
  it.each([
    [' /depot/train[id=2]', TWO],
    ["depot/train[id='02']", TWO],
    ["/t:depot/t:train[t:traction='t:diesel']", ONE],
    ["/test:depot/test:train[traction='test:diesel']", ONE],
    ["//train[traction='diesel']", ONE],
    ["//train[derived-from(traction, 't:traction')]", ONE + TWO],
    ['//train[speed]', TWO + THREE],
    ['//train[crew]', ONE + TWO],
    ['//train[not(crew)]', THREE],
    ['//train[last()] | //train[1]', ONE + THREE],
    ['//guard/../..', ONE],
    ['//train[id=1] | //train[id=1]/crew | //guard', ONE],
    ['//guard', '<train><id>1</id><crew><guard>bo</guard></crew></train>'],
    ['//guard/text()', '<train><id>1</id><crew><guard>bo</guard></crew></train>'],
    ["//stop[.='hull']", '<train><id>1</id><stop>hull</stop></train>'],
    ['//siding[yard=/region]', SIDINGS[0] + SIDINGS[1]],
    ['//siding/full', SIDINGS[0]],
  ])('%s selects subtrees with their ancestors and keys', async (xpath, expected) => {
    expect(await get({ xpath })).toBe(`<depot>${expected}</depot>`);
  });

  it('selects everything with /', async () => {
    expect(await get({ xpath: '/' })).toBe(await get());
  });

  it('selects nothing when no instance matches', async () => {
    expect(await get({ xpath: '/depot/train[id=9]' })).toBe('');
  });

  it('matches a name without a prefix in every module', async () => {
    const reply = await get({ xpath: '/depot/owner | /depot/town' });
    expect(reply).toContain(OTHER);
    expect(reply).toContain('<depot><town>leeds</town></depot>');
  });

  it("prefers a declared prefix to a module's own", async () => {
    expect(await get({ filter: xpathFilter(schema, '/t:depot', [['t', 'urn:other']]) })).toBe(OTHER);
  });

  it.each(['/nosuch', '/depot/trian', '//train[sped > 1]', '/o:depot/town', '/o:region', '/u:depot', '/u:*'])(
    'selects nothing with "%s", which names what the schema lacks',
    async (xpath) => {
      expect(await get({ filter: xpathFilter(schema, xpath, [['u', 'urn:unknown']]) })).toBe('');
    },
  );

  it('selects what the rest of an expression does, beside a name that the schema lacks', async () => {
    expect(await get({ xpath: '/nosuch | /o:depot[not(nosuch)]' })).toBe(OTHER);
  });

  it.each([
    ['/x:depot', 'The prefix "x" of "x:depot" is not declared.'],
    ['count(//train)', 'gives a number, but must give a node-set'],
    ['/depot[', 'Expected an expression at the end'],
    ['', 'Expected an expression at the end'],
  ])('refuses "%s"', async (xpath, message) => {
    expect(await errorsOfAsync(get({ xpath }))).toMatchObject([
      { tag: 'invalid-value', message: expect.stringContaining(message) },
    ]);
  });

  it('refuses an expression that would hold up the server', async () => {
    const xpath = `//*${'[count(//*'.repeat(6)}${')]'.repeat(6)}`;
    expect(await errorsOfAsync(get({ xpath }))).toMatchObject([{ tag: 'resource-denied' }]);
  });

  it('refuses an expression of excessive length', async () => {
    expect(await errorsOfAsync(get({ xpath: '/depot|'.repeat(10_000) }))).toMatchObject([{ tag: 'too-big' }]);
  });
});

describe('max-depth', () => {
  it.each([
    [{ xpath: '/t:depot', maxDepth: 1 }, '<depot/>'],
    [{ xpath: '//train[id=1]', maxDepth: 1 }, '<depot><train><id>1</id></train></depot>'],
    [
      { xpath: '//train[id>1]', maxDepth: 2 },
      `<depot>${TWO.replace(/<crew>.*<\/crew>/, '<crew/>')}${THREE}</depot>`,
    ],
    [
      { xpath: '/t:depot | //guard', maxDepth: 1 },
      '<depot><train><id>1</id><crew><guard>bo</guard></crew></train></depot>',
    ],
    [{ xml: '<depot><train><id>3</id></train></depot>', maxDepth: 1 }, `<depot>${THREE}</depot>`],
  ])('counts from each selected node: %j', async (request, expected) => {
    expect(await get(request)).toBe(expected);
  });

  it('counts from the top-level nodes when there is no filter', async () => {
    const reply = await get({ maxDepth: 1 });
    expect(reply.replaceAll('<depot/>', '')).toBe('<operator>north</operator><region>east</region>');
    expect(reply.match(/<depot\/>/g)).toHaveLength(2);
  });
});

describe('the result of any XPath filter', () => {
  const pathOf = (node) => formatPath(node.path());
  const below = (node, depth) =>
    depth < 1 ? [] : [node, ...[...node.children()].flatMap((child) => below(child, depth - 1))];
  const above = (node) =>
    node ? [node, ...(node.schema.keys ?? []).map((key) => node.instance(key)), ...above(node.parent)] : [];

  it('has the selected nodes to the depth asked for, their ancestors and keys, and nothing else', async () => {
    const model = schemaOf(RANDOM_MODEL);
    const { nodes } = randomExpressions(['a', 'b', 'c', 'e', 'k', 'u', 'v']);
    let compared = 0;
    const documents = randomContent.filter(({ e }) => e.length > 0);
    const property = fc.asyncProperty(
      documents,
      nodes,
      fc.constantFrom(1, 2, Infinity),
      async (content, source, maxDepth) => {
        const root = rootOfJson(model, content);
        const xpath = `(${source})[..] | //u[1]/b`;
        const reading = readerOf(model, root.node).result({ xpath, maxDepth });
        const expected = selectNodes(xpathOf(xpath), root)
          .flatMap((node) => below(node, maxDepth))
          .flatMap(above);
        const inOrder = below(root, Infinity)
          .map(pathOf)
          .filter((path) => path === '/' || expected.some((node) => pathOf(node) === path));
        expect(below(storedCursor(model, await reading), Infinity).map(pathOf)).toEqual(inOrder);
        compared++;
      },
    );
    await fc.assert(property, { seed: 5, numRuns: sized({ quick: 200, full: 500 }) });
    expect(compared).toBeGreaterThan(150);
  });
});
