import { expect, it } from 'vitest';
import { parseRange } from '../../../routing/proof/index.js';
import { parseAsPath } from '../../../routing/routes/as-path.js';
import {
  attributesOf,
  parseCommunity,
  parseLargeCommunity,
  parseRoutePrefix,
} from '../../../routing/routes/index.js';
import { compareExhaustively } from '../../support/exhaustive.js';
import { sized } from '../../support/size.js';
import { dice, libraryOf } from '../../support/small-universes.js';

const range = (text, lower?, upper?) => ({ ...parseRange(text, true), ...(lower && { lower, upper }) });
const prefixes = (set, option = 'any') => ({ kind: 'prefix-set', set, option });
const matching = (of, members, option = 'any') => ({
  kind: 'member-set',
  of,
  set: { members },
  option,
  raw: false,
});
const atLeast = (of, value) => ({ kind: 'compare', of, operator: 'ge', value });
const localPref = (value) => ({ kind: 'assign', attribute: 'localPref', value });
const adding = (...texts) => ({
  kind: 'communities',
  of: 'community',
  operation: 'add',
  inline: texts.map(parseCommunity),
  sets: [],
});
const removing = (of, ...members) => ({
  kind: 'communities',
  of,
  operation: 'remove',
  inline: [],
  sets: [{ members }],
});
const rejecting = (...conditions) => ({ conditions, actions: [], result: 'reject-route' });

const OWN = [range('198.51.100.0/24', 24, 32), range('2001:db8:100::/40', 40, 128)];

/** A customer's import and a provider's export, as operators write them. */
const EDGE = {
  sanity: [
    rejecting(
      prefixes([range('10.0.0.0/8'), range('172.16.0.0/12'), range('172.16.0.0/16'), range('fc00::/7')]),
    ),
    rejecting(matching('as-path', ['[64512-65534]', '23456'])),
    rejecting(atLeast('as-path-length', 5)),
    rejecting({ kind: 'rpki', states: ['invalid'] }),
    {
      conditions: [],
      actions: [removing('community', '^64496:[1-3]00$'), removing('large-community', '^64496:0:')],
      result: 'accept-route',
    },
  ],
  in: [
    {
      call: 'sanity',
      conditions: [matching('as-path', ['^64500'], 'invert')],
      actions: [],
      result: 'reject-route',
    },
    {
      call: 'sanity',
      conditions: [matching('community', ['blackhole']), prefixes(OWN)],
      actions: [{ kind: 'next-hop', to: '192.0.2.66' }, adding('no-export')],
      result: 'accept-route',
    },
    rejecting(prefixes([range('0.0.0.0/0', 25, 32), range('::/0', 49, 128)])),
    { conditions: [], actions: [localPref(200)] },
    { conditions: [matching('community', ['graceful-shutdown'])], actions: [localPref(0)] },
    { call: 'sanity', conditions: [prefixes(OWN)], actions: [adding('64496:100')], result: 'accept-route' },
  ],
  out: [
    rejecting(matching('large-community', ['64496:1:64510'])),
    {
      conditions: [matching('community', ['64496:1002'])],
      actions: [{ kind: 'prepend', asn: 'local', times: 2 }],
    },
    rejecting(atLeast('as-path-length', 6)),
    {
      conditions: [matching('community', ['64496:100'])],
      actions: [removing('community', '^64496:'), { kind: 'metric', of: 'med', operation: 'set', value: 0 }],
      result: 'accept-route',
    },
  ],
};

const PREFIXES = [
  '10.0.0.0/8',
  '172.16.0.0/32',
  '8.8.8.0/24',
  '198.51.100.0/24',
  '198.51.100.0/25',
  '198.51.100.1/32',
  '2001:db8:100::/40',
  '2001:db8:100::/48',
  '2001:db8:100::/49',
  '2001:db8:100::/128',
];
const PATHS = ['64500', '64501', '64500 23456', '64500 64512', '64500 1 2 3', '64500 1 2 3 4'];
const COMMUNITIES = [
  [],
  ['blackhole'],
  ['gshut'],
  ['64496:100'],
  ['64496:300'],
  ['64496:1002'],
  ['blackhole', 'gshut', '64496:1002'],
];
const LARGE = [[], ['64496:0:1'], ['64496:1:64510']];

const ROUTES = PREFIXES.map(parseRoutePrefix).flatMap((prefix) =>
  PATHS.flatMap((path) =>
    COMMUNITIES.flatMap((communities) =>
      LARGE.flatMap((large) =>
        ['valid', 'invalid'].map((rpki) => ({
          prefix,
          attributes: attributesOf({
            asPath: parseAsPath(path),
            communities: communities.map(parseCommunity),
            largeCommunities: large.map(parseLargeCommunity),
            rpki,
          }),
        })),
      ),
    ),
  ),
);

const OTHERS = {
  any: ['invert', 'all'],
  invert: ['any'],
  ge: ['eq', 'le'],
  add: ['replace', 'remove'],
  set: ['add'],
  'accept-route': ['reject-route', undefined],
  'reject-route': ['accept-route', undefined],
  sanity: [undefined],
  invalid: ['not-found'],
};

/** Every copy of a value that differs from it in one place. */
function* mutationsOf(value, name = '') {
  if (typeof value === 'number') yield* [value + 1, value - 1].filter((each) => each >= 0);
  else if (typeof value === 'string') {
    yield* OTHERS[value] ?? [];
    if (name === 'members')
      yield* [value.replace(/\d(?=\D*$)/, (digit) => (+digit + 1) % 10), value.replace(/^\^|\$$/, '')].filter(
        (each) => each !== value,
      );
  } else if (Array.isArray(value)) {
    for (const [at, each] of value.entries()) {
      if (name !== 'states') yield value.toSpliced(at, 1);
      if (at > 0 && name in EDGE) yield value.toSpliced(at - 1, 2, each, value[at - 1]);
      for (const other of mutationsOf(each, name)) yield value.with(at, other);
    }
  } else if (value && !('words' in value)) {
    for (const [key, each] of Object.entries(value)) {
      for (const other of mutationsOf(each, key)) {
        const changed = { ...value, [key]: other };
        const { prefix, lower, upper } = changed;
        if (
          !prefix ||
          (prefix.length <= lower && lower <= upper && upper <= (prefix.family === 4 ? 32 : 128))
        )
          yield changed;
      }
    }
  }
}

function stagesOf(policies) {
  const library = libraryOf(policies);
  return ['in', 'out'].map((name) => ({
    library,
    chain: { policies: [name], defaultDisposition: 'reject-route' },
    environment: { localAs: 64496 },
  }));
}

it('finds each one-place mutation of an edge policy different with a confirmed route, unless no route shows it', async () => {
  const all = [...mutationsOf(EDGE)];
  const d = dice(7);
  const tried = sized({ quick: d.some(all, 60, 60), full: all });
  expect(all.length).toBeGreaterThan(150);
  const verdicts = { different: 0, equivalent: 0 };
  for (const [at, mutation] of tried.entries()) {
    for (const count of [1, 2]) {
      const [old, current] = [EDGE, mutation].map((policies) => stagesOf(policies).slice(0, count));
      const { outcomes, doubt } = await compareExhaustively(old, current, ROUTES, `mutation ${at}`);
      expect(doubt).toBeUndefined();
      verdicts[outcomes.slice(0, 3).every((outcome) => outcome === 'none') ? 'equivalent' : 'different']++;
    }
  }
  expect(verdicts.different).toBeGreaterThan(tried.length / 2);
  expect(verdicts.equivalent).toBeGreaterThan(tried.length / 4);
});
