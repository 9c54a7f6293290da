import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatPath } from '../../../yang/data/path.js';
import {
  depthOf,
  descendantsOf,
  findChild,
  findDescendant,
  isKey,
  schemaPath,
} from '../../../yang/schema/navigate.js';
import { evaluateBoolean, selectNodes } from '../../../yang/xpath/evaluate.js';
import { reachOf } from '../../../yang/xpath/reach.js';
import { schemaOf } from '../../support/schema.js';
import { sized } from '../../support/size.js';
import { RANDOM_MODEL, randomContent, randomExpressions, rootOfJson, xpathOf } from '../../support/xpath.js';

const schema = schemaOf(`${RANDOM_MODEL}
  augment /r/e {
    leaf ref { type leafref { path "../../e/a"; require-instance false; } default x; }
    leaf near { when "../a = 'x'"; type int8; default 1; }
    container far { when "/r/c/b > 0"; leaf b { type int8; default 2; } }
    choice h { default one; leaf one { type int8; default 1; } container two { leaf b { type int8; } } }
  }
  leaf where { type instance-identifier; }
  rpc go { input { leaf a { type string; } leaf b { type string; } } }`);

describe('reachOf', () => {
  it.each([
    ['. > 3', 'e/a', 3],
    ['../n', 'e/n', 2],
    ['../c', 'e/c', 2],
    ['count(../u) and not(../c)', 'e/c e/u', 2],
    ['string(../c)', 'e/c e/c/b e/c/v', 2],
    ['string-length()', 'e/a', 3],
    ['../../e[k = current()/../n]', 'e e/k e/n', 1],
    ['/r/c/a', ' c c/a', 0],
    ['ancestor::r/v', 'v', 1],
    ['following-sibling::c', 'e/c', 2],
    ['..//v', 'e/c e/c/v', 2],
    ['preceding::u', ' e e/u', 0],
    ['deref(../ref)/../n', 'e e/a e/n e/ref', 1],
    ['../near', 'e/a e/near', 2],
    ['../far/b', ' c c/b e/far e/far/b', 0],
    ['../one', 'e/one e/two e/two/b', 2],
  ])('of %s from /r/e/a is "%s", below depth %i', (source, nodes, anchorDepth) => {
    const reach = reachOf(xpathOf(source), findDescendant(schema, 'r/e/a'));
    const names = Array.from(reach.nodes, (node) => schemaPath(node).slice('/test:r/'.length));
    expect(names.sort().join(' ')).toBe(nodes);
    expect(reach).toMatchObject({ anchorDepth, unbounded: false, missing: [] });
  });

  it('is unbounded behind an instance-identifier', () => {
    const reach = reachOf(xpathOf('deref(.)/../x'), findChild(schema, 'where'));
    expect(reach).toMatchObject({ unbounded: true, anchorDepth: 0, missing: [] });
  });

  it('lists the first name of each path that matches no node', () => {
    expect(reachOf(xpathOf('e/nope/further | c[gone]'), findChild(schema, 'r')).missing).toEqual([
      'nope',
      'gone',
    ]);
  });

  it('finds the operation that it is in from above', () => {
    const [a, b] = schema.operations[0].input.children;
    expect(reachOf(xpathOf('/go/b'), a)).toMatchObject({ nodes: new Set([b]), missing: [] });
  });
});

/** A copy of `content` in which every instance of each chosen node is dropped, reordered or given another value. */
function altered(parent, content, path, chosen, seed) {
  const result = {};
  for (const child of parent.children) {
    const [old, here] = [content[child.name], `${path}/${child.name}`];
    const how = isKey(child) || !chosen(child, here) ? 'keep' : ['drop', 'change'][seed.next().value % 2];
    if (how === 'drop') continue;
    if (child.kind === 'leaf') result[child.name] = how === 'keep' ? old : valueFor(child, seed);
    else if (child.kind === 'container') {
      const isNew = how === 'change' || (old === undefined && !child.presence && child.cases.length === 0);
      result[child.name] = old || isNew ? altered(child, old ?? {}, here, chosen, seed) : undefined;
    } else {
      const entries = (old ?? []).map((entry) =>
        child.kind === 'list'
          ? altered(child, entry, `${here}=${keysOf(child, entry)}`, chosen, seed)
          : entry,
      );
      result[child.name] = how === 'keep' ? entries : entries.slice(seed.next().value % 2).reverse();
    }
  }
  if (result.two) result.one = undefined;
  return result;
}

const keysOf = (list, entry) => list.keys.map(({ name }) => entry[name]).join();
const valueFor = (leaf, seed) =>
  (leaf.type.kind === 'integer' ? [0, 1, 2] : ['x', 'y', '1'])[seed.next().value % 3];

function placeOf(cursor) {
  const keys =
    cursor.schema.kind === 'list' ? `=${cursor.node.slice(0, cursor.schema.keys.length).join()}` : '';
  return cursor.parent ? `${placeOf(cursor.parent)}/${cursor.schema.name}${keys}` : '';
}

/** All that can be seen of the result: the nodes selected, or the value by way of its text. */
function outcome(source, isNodeSet, context) {
  if (isNodeSet) return selectNodes(xpathOf(source), context).map((node) => formatPath(node.path()));
  const probes = [
    `boolean(${source})`,
    `string-length(${source}) mod 2`,
    `contains(${source}, '1')`,
    `contains(${source}, 'x')`,
  ];
  return probes.map((probe) => evaluateBoolean(xpathOf(probe), context));
}

describe('a result', () => {
  const names = ['a', 'b', 'c', 'e', 'k', 'n', 'u', 'v', 'near', 'far', 'one'];
  const { nodes, value } = randomExpressions(names, [
    'current()',
    'current()/..',
    'deref(../ref)',
    '../near',
    '../one',
    '../far',
  ]);
  const expression = fc.oneof(
    nodes.map((source) => [source, true]),
    value.map((source) => [`string(${source})`, false]),
  );
  const r = findChild(schema, 'r');

  const RUNS = sized({ quick: 500, full: 2000 });

  function checkUnaffected(choose) {
    let changed = 0;
    const property = fc.property(
      randomContent,
      expression,
      fc.nat(),
      fc.infiniteStream(fc.nat(5)),
      (content, [source, isNodeSet], pick, seed) => {
        const before = rootOfJson(schema, content);
        const contexts = selectNodes(xpathOf('/r/e/* | /r/e/u/b | /r/c | /r/e'), before);
        if (contexts.length === 0) return;
        const context = contexts[pick % contexts.length];
        const chosen = choose(reachOf(xpathOf(source), context.schema), context);
        const after = rootOfJson(schema, altered(r, content, '/r', chosen, seed));
        const again = after.follow(context.path());
        if (!again) return;
        if (selectNodes(xpathOf('//*'), after).length !== selectNodes(xpathOf('//*'), before).length)
          changed++;
        expect(outcome(source, isNodeSet, again)).toEqual(outcome(source, isNodeSet, context));
      },
    );
    fc.assert(property, { seed: 2, numRuns: RUNS });
    expect(changed).toBeGreaterThan(RUNS / 10);
  }

  it('does not change with nodes outside the reach', () => {
    checkUnaffected(({ nodes: reach }, context) => (node) => {
      const holdsContext =
        `${schemaPath(context.schema)}/`.startsWith(`${schemaPath(node)}/`) && node.kind !== 'leaf';
      return !holdsContext && ![node, ...descendantsOf(node)].some((each) => reach.has(each));
    });
  });

  it("does not change with instances outside the anchor's subtree", () => {
    checkUnaffected(({ anchorDepth }, context) => {
      let anchor = context;
      while (depthOf(anchor.schema) > anchorDepth) anchor = anchor.parent;
      const place = placeOf(anchor);
      return (_, here) => !`${here}/`.startsWith(`${place}/`) && !place.startsWith(here);
    });
  });
});
