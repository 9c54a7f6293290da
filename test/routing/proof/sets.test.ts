import { describe, expect, it } from 'vitest';
import { Job } from '../../../base/job.js';
import { parseMember } from '../../../routing/policy/matching/members.js';
import { PrefixTrieDraft } from '../../../routing/policy/matching/prefix-trie.js';
import { createAnalyser, flowOf, Prover, parseRange } from '../../../routing/proof/index.js';
import { Budget } from '../../../routing/proof/logic/budget.js';
import { Probe } from '../../../routing/proof/theories/probe.js';
import { findTraits, Regions } from '../../../routing/proof/theories/value-regions.js';
import { withoutHostBits } from '../../../yang/index.js';
import { runner } from '../../support/exhaustive.js';
import { sized } from '../../support/size.js';
import {
  ASPECTS,
  dice,
  LOCAL_AS,
  libraryOf,
  OWN_ADDRESS,
  randomAspects,
  randomPolicies,
  routesOf,
  trieOf,
} from '../../support/small-universes.js';

const stageOf = (library, defaultDisposition = 'reject-route') => ({
  library,
  chain: { policies: ['p'], defaultDisposition },
  environment: { localAs: LOCAL_AS, localAddresses: [OWN_ADDRESS], igpCost: 1 },
});
const accepting = (set) =>
  libraryOf({ p: [{ conditions: [{ kind: 'prefix-set', set, option: 'any' }], result: 'accept-route' }] });

/** Six bits of an address that cross the end of a nibble, and in IPv6 of a word. */
const FIRST_BIT = { 4: 5, 6: 29 };
function prefixAt(family, bits, depth) {
  const address = BigInt(bits) << BigInt((family === 4 ? 32 : 128) - FIRST_BIT[family] - 6);
  const words = (family === 4 ? [0n] : [96n, 64n, 32n, 0n]).map((shift) =>
    Number((address >> shift) & 0xffffffffn),
  );
  return withoutHostBits({ family, words, length: FIRST_BIT[family] + depth });
}
const ALL_PREFIXES = [4, 6].flatMap((family) =>
  [0, 1, 2, 3, 4, 5, 6].flatMap((depth) =>
    Array.from({ length: 1 << depth }, (_, bits) => prefixAt(family, bits << (6 - depth), depth)),
  ),
);

function randomRange(d) {
  const [family, depth] = [d.one([4, 4, 6]), d.below(6)];
  const prefix = prefixAt(family, d.below(64), depth);
  const lower = prefix.length + d.below(7 - depth);
  return { prefix, lower, upper: lower + d.below(FIRST_BIT[family] + 7 - lower) };
}

describe('a prefix set', () => {
  it('is the same to the prover after many small changes as when it is sent whole', async () => {
    const d = dice(1);
    let entries = [];
    let trie = trieOf([]);
    let differing = 0;
    for (let step = 0; step < sized({ quick: 150, full: 1500 }); step++) {
      const draft = new PrefixTrieDraft(trie);
      const [gone, added] = [
        entries.length > 8 ? d.some(entries, 1, 2) : [],
        Array.from({ length: d.below(3) }, () => randomRange(d)),
      ];
      for (const range of gone) draft.delete(range);
      for (const range of added) draft.add(range);
      const [old, current] = [trie, draft.finish()];
      [trie, entries] = [current, [...entries.filter((each) => !gone.includes(each)), ...added]];
      const [before, after] = [old, current].map((set) => flowOf(stageOf(accepting(set))));
      const { witnesses, doubt } = await new Prover().compare({
        before,
        after,
        changes: ['newly-accepted'],
        most: 1,
      });
      const gained = ALL_PREFIXES.filter((prefix) => current.matches(prefix) && !old.matches(prefix));
      const listed = trieOf(witnesses[0]?.ranges ?? []);
      expect(doubt).toBeUndefined();
      if (!witnesses[0]?.hasMoreRanges)
        expect(ALL_PREFIXES.filter((prefix) => listed.matches(prefix))).toEqual(gained);
      differing += witnesses.length;
    }
    expect(differing).toBeGreaterThan(50);
  });

  it('is the same to the prover where only the part around some prefixes is sent', async () => {
    const d = dice(2);
    const filler = Array.from({ length: 1100 }, (_, i) => parseRange(`200.${i >> 8}.${i & 255}.0/24`, false));
    for (let step = 0; step < sized({ quick: 40, full: 400 }); step++) {
      const set = trieOf([...filler, ...Array.from({ length: 6 }, () => randomRange(d))]);
      const after = flowOf(stageOf(accepting(set)));
      for (const within of [trieOf([randomRange(d)]), trieOf([randomRange(d), randomRange(d)])]) {
        const [witness] = (
          await new Prover().compare({ after, within, changes: ['newly-accepted'], most: 1 })
        ).witnesses;
        const matched = (...all) =>
          ALL_PREFIXES.filter((prefix) => all.every((each) => each.matches(prefix)));
        expect(matched(trieOf(witness?.ranges ?? []))).toEqual(matched(set, within));
      }
      const all = await new Prover().compare({
        after,
        within: trieOf(filler.slice(0, 1)),
        changes: ['rejected'],
        most: 1,
      });
      expect(all).toEqual({ witnesses: [], doubt: undefined });
    }
  });

  it('has as many entries covered as can be deleted one after another', async () => {
    let found = 0;
    for (let seed = 0; seed < sized({ quick: 150, full: 1500 }); seed++) {
      const d = dice(seed);
      const entries = Array.from({ length: 2 + d.below(5) }, () => randomRange(d));
      const advice = (await createAnalyser()(accepting(entries), new Job())).find(
        ({ kind }) => kind === 'covered-entry',
      );
      const matched = (some) => ALL_PREFIXES.filter((prefix) => trieOf(some).matches(prefix)).length;
      const canGo = (at) => matched(entries.toSpliced(at, 1)) === matched(entries);
      expect(advice !== undefined, `seed ${seed}`).toBe(entries.some((_, at) => canGo(at)));
      found += Number(advice !== undefined);
    }
    expect(found).toBeGreaterThan(15);
  });
});

it('names exactly the statements that no route matches', async () => {
  const counts = { idle: 0, missed: 0, all: 0 };
  for (let seed = 0; seed < sized({ quick: 10, full: 60 }) * Object.keys(ASPECTS).length; seed++) {
    const d = dice(seed);
    const aspects = randomAspects(d, seed);
    const { r: statements } = randomPolicies(d, aspects);
    const advice = await createAnalyser()(libraryOf({ p: statements }), new Job());
    const routes = routesOf(aspects);
    for (const [at, statement] of statements.entries()) {
      // Only this statement accepts, so a route is accepted if it matches.
      const earlier = statements
        .slice(0, at)
        .map((each) => ({ ...each, result: each.result && 'reject-route' }));
      const isMatched = routes.some(
        runner([stageOf(libraryOf({ p: [...earlier, { ...statement, result: 'accept-route' }] }))]),
      );
      const isNamed = advice.some(({ subject }) => subject.statement === String(at + 1));
      expect(isNamed && isMatched, `seed ${seed}`).toBe(false);
      counts.all++;
      counts.idle += Number(isNamed);
      counts.missed += Number(!isNamed && !isMatched);
    }
  }
  expect(counts.idle / counts.all).toBeGreaterThan(0.15);
  // Those are matched by a route outside the universe, or with another setting of the router.
  expect(counts.missed / counts.all).toBeLessThan(0.02);
});

describe('every value of a community is in a region that the prover knows', () => {
  const hex = (d, octets) =>
    Array.from({ length: octets }, () => d.one(['00', '00', '01', '0a', '4c', 'ee', 'ff'])).join('');
  const float = (d) => {
    const bytes = Buffer.alloc(4);
    bytes.writeFloatBE(d.one([0, 0.3, 125, 1000, 125e3, 125e6, 625e6, 1e30, -1]));
    return bytes.toString('hex');
  };
  const TYPES = [
    '0002',
    '0003',
    '0102',
    '0202',
    '0203',
    '030b',
    '4300',
    '0600',
    '0603',
    '4002',
    '0302',
    '8006',
  ];
  it.each([
    ['large-community', ['^1:', '^0\\.1', '^1\\.10:', '^[0-9]+\\.[0-9]+:0', '5:', '0$'], (d) => hex(d, 12)],
    [
      'ext-community',
      [
        '^route-',
        ':0$',
        'L:',
        '^raw:0[02]:0[24]',
        'ff$',
        '^color:',
        '^color:01',
        '^link-bandwidth:.*G$',
        '^lbw:0:[0-9]+$',
        '^link-bandwidth:.*:1000M$',
        '^lb:.*:125$',
        '^route-target:1\\.10:',
        '^raw:4',
      ],
      (d) => (d.below(3) ? d.one(TYPES) + hex(d, 6) : d.one(['4004', '0004']) + hex(d, 2) + float(d)),
    ],
    [
      'ipv6-ext-community',
      ['^ipv6-route-target:', '::', 'ff', '^ipv6-raw:4', ':0$'],
      (d) => d.one(TYPES) + d.one([hex(d, 18), '00'.repeat(12) + hex(d, 6)]),
    ],
  ])('of %s', (kind, members, randomValue) => {
    const budget = new Budget({ ms: 600_000, bytes: 2 ** 32, cancelled: new Int32Array(1) });
    const signatures = new Set();
    for (let seed = 0; seed < sized({ quick: 12, full: 150 }); seed++) {
      const d = dice(seed);
      const probes = d.some(members, 3, 4).map((text, id) => {
        const model = d.one(['ietf', 'openconfig']);
        const pattern = parseMember(kind, text, model);
        return new Probe(
          id,
          kind,
          { model, raw: kind !== 'large-community' && d.below(4) === 0, notations: pattern.notations },
          [pattern],
        );
      });
      const known = new Regions()
        .find(kind, probes, budget)
        .map(({ matching, traits }) => `${probes.map((each) => matching.has(each))} ${traits.key}`);
      const missing = Array.from({ length: 1500 }, () => randomValue(d)).filter((value) => {
        const description = `${probes.map((each) => each.matches(value))} ${findTraits(kind, value).key}`;
        signatures.add(`${seed} ${description}`);
        return !known.includes(description);
      });
      expect(missing, `seed ${seed}`).toEqual([]);
    }
    expect(signatures.size).toBeGreaterThan(40);
  });
});
