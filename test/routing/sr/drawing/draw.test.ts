import { expect, it } from 'vitest';
import { drawPaths } from '../../../../routing/sr/drawing/draw.js';
import { Network } from '../../../../routing/sr/topology/network.js';
import { collisions, readDrawing } from '../../../support/drawing.js';

/** The first node is the headend. A link is `[from, to]`, or `[from, to, attributes]`. */
const networkOf = (ids, links) =>
  new Network({
    headend: ids[0],
    nodes: ids.map((id) => ({ id, enabled: true, srgb: [], prefixSids: [], locators: [], algorithms: [] })),
    links: links.map(([from, to, attributes]) => ({
      id: `${from}-${to}`,
      enabled: true,
      bidirectional: true,
      source: { node: from },
      destination: { node: to },
      igpMetric: 10,
      affinities: [],
      srlgs: [],
      endXSids: [],
      ...attributes,
    })),
    flexAlgorithms: [],
  });

const along = (...ids) => ({
  title: `to ${ids.at(-1)}`,
  detail: 'stack []',
  up: true,
  hops: ids.slice(1).map((to, at) => ({ link: `${ids[at]}-${to}`, from: ids[at], to })),
  endpoints: [ids.at(-1)],
});

const names = (count) => Array.from({ length: count }, (_, at) => `router-${at}`);
const TRIANGLE = [
  ['a', 'b'],
  ['b', 'c'],
  ['a', 'c'],
];
const drawn = (ids, links, policies = []) => readDrawing(drawPaths(networkOf(ids, links), policies));

it('draws the same whatever the order of the nodes and links', () => {
  expect(drawPaths(networkOf(['a', 'c', 'b'], TRIANGLE.toReversed()), [along('a', 'b')])).toBe(
    drawPaths(networkOf(['a', 'b', 'c'], TRIANGLE), [along('a', 'b')]),
  );
});

it('marks a failed link, and leaves the nodes where they were', () => {
  const places = ({ labels }) => labels.map(({ left, top }) => [left, top]);
  const before = drawn(['a', 'b', 'c'], TRIANGLE, [along('a', 'c')]);
  const after = drawn(['a', 'b', 'c'], TRIANGLE.with(2, ['a', 'c', { enabled: false }]), [
    along('a', 'b', 'c'),
  ]);
  expect(places(after)).toEqual(places(before));
  expect(after.lines.filter((line) => line.class === 'link down')).toMatchObject([
    { about: expect.stringMatching(/^a-c:/) },
  ]);
  expect([before, after].map(({ texts }) => texts.includes('link down'))).toEqual([false, true]);
});

it('gives paths that share a link a lane and a color each', () => {
  const [first, second] = drawn(['a', 'b'], [['a', 'b']], [along('a', 'b'), along('a', 'b')]).lines;
  expect(first.stroke).not.toBe(second.stroke);
  expect(Math.hypot(first.from[0] - second.from[0], first.from[1] - second.from[1])).toBeCloseTo(6, 0);
});

it('shows which of two parallel links a path takes', () => {
  const { lines } = drawn(
    ['a', 'b'],
    [
      ['a', 'b'],
      ['a', 'b', { id: 'spare' }],
    ],
    [along('a', 'b')],
  );
  expect(lines.map((line) => [line.class, line.about.split(':')[0]])).toEqual([
    ['link', 'spare'],
    ['path path-1', 'a-b'],
  ]);
});

it('draws two opposite links as one, and explains a link with no way back', () => {
  const oneWay = { bidirectional: false };
  const both = drawn(
    ['a', 'b'],
    [
      ['a', 'b', oneWay],
      ['b', 'a', oneWay],
    ],
  );
  expect(both.lines).toHaveLength(1);
  expect(both.texts).not.toContain('one-way link');
  expect(drawn(['a', 'b'], [['a', 'b', oneWay]]).texts).toContain('one-way link');
});

it.each([
  ['one node', names(1), []],
  ['nodes without links', names(20), []],
  [
    'a star',
    names(60),
    names(60)
      .slice(1)
      .map((leaf) => ['router-0', leaf]),
  ],
  ['a full mesh', names(12), names(12).flatMap((a, at) => names(at).map((b) => [a, b]))],
])('names every node of %s, with no two labels colliding', (_, ids, links) => {
  const svg = drawPaths(networkOf(ids, links), []);
  const { labels } = readDrawing(svg);
  expect(labels.map(({ name }) => name).sort()).toEqual(ids.toSorted());
  expect(collisions(labels)).toEqual([]);
  expect(svg).not.toMatch(/NaN|Infinity/);
});

it('draws a large network as dots, with the headend and the endpoint named', () => {
  const ids = names(150);
  const ring = ids.map((id, at) => [id, ids[(at + 1) % ids.length]]);
  const { nodes, labels } = drawn(ids, ring, [along(...ids.slice(0, 30))]);
  expect(nodes).toHaveLength(150);
  expect(labels).toMatchObject([{ name: 'router-0', class: 'node headend' }, { name: 'router-29' }]);
});

it('says how many policies it leaves out', () => {
  const { lines, texts } = drawn(['a', 'b'], [['a', 'b']], Array(12).fill(along('a', 'b')));
  expect(lines).toHaveLength(10);
  expect(texts).toContain('10 of 12 policies are shown.');
});

it('keeps names as text', () => {
  const name = '"/><script>&amp;';
  const { shapes, texts } = drawn(['a', name], [['a', name]], [along('a', name)]);
  expect(texts).toEqual(expect.arrayContaining([name, `to ${name}`]));
  expect(shapes.map(({ tag }) => tag)).not.toContain('script');
});
