// Two real Internet tables, and one import filter written for BIRD and in both policy models.
import { join } from 'node:path';
import { runToEnd } from '../../build/base/work.js';
import { Pipeline } from '../../build/datastore/pipeline.js';
import { createPolicyApplication } from '../../build/routing/policy/application.js';
import { readRouteTable } from '../../build/routing/routes/read/file.js';
import { RouteTableBuilder } from '../../build/routing/routes/table.js';
import { loadSchema } from '../../build/yang/compiler/load.js';
import { treeOf } from '../../build/yang/data/edit.js';
import { ErrorList } from '../../build/yang/data/errors.js';
import { readJson } from '../../build/yang/json/reader.js';
import { formatPrefix } from '../../build/yang/types/addresses.js';
import { birdRoute } from '../interop/support/bird.js';

const FILES = ['ris-20100701-ipv4-full.txt.gz', 'routeviews-20140523-ipv4-head.mrt.gz'];

export const CHAIN = { policies: ['F'], defaultDisposition: 'reject-route' };

/** What BIRD makes of it. */
export const EXPECTED = {
  routes: 911_752,
  rejected: 3411,
  byLocalPref: { 80: 87_259, 90: 24_635, 100: 444_544, 200: 351_903 },
};

const BOGONS = ['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12']
  .concat(
    '192.0.2.0/24',
    '192.168.0.0/16',
    '198.18.0.0/15',
    '198.51.100.0/24',
    '203.0.113.0/24',
    '224.0.0.0/3',
  )
  .map((prefix) => [prefix, Number(prefix.split('/')[1]), 32])
  .concat([['0.0.0.0/0', 25, 32]]);
const COMMUNITIES = ['3356:3', '2914:420', '3257:4000'];

/** Each is the set that it matches, the local preference that it accepts with, and a community to add. */
const STATEMENTS = [
  [['prefix', 'BOGONS']],
  [['as-path', 'RESERVED']],
  [['community', 'PEERS'], 90],
  [['prefix', 'BIG'], 200, '64496:100'],
  [['as-path', 'LEVEL3'], 80],
  [[], 100, '64496:200'],
];

/** Every third prefix of length 8 to 24, in address order, up to 100,000. */
function bigSet(table) {
  const prefixes = new Map();
  for (const { prefix } of table) {
    if (prefix.family === 4 && prefix.length >= 8 && prefix.length <= 24) {
      prefixes.set(prefix.words[0] * 64 + prefix.length, prefix);
    }
  }
  return [...prefixes]
    .sort(([a], [b]) => a - b)
    .filter((_, index) => index % 3 === 0)
    .slice(0, 100_000)
    .map(([, prefix]) => [formatPrefix(prefix), prefix.length, 24]);
}

/** The IPv4 routes without an AS_SET, which BIRD's static routes cannot have, with all their attributes. */
export async function loadRoutes(mrtDir) {
  const builder = new RouteTableBuilder();
  const ends = [];
  let big;
  for (const file of FILES) {
    const table = await readRouteTable(join(mrtDir, file));
    big ??= bigSet(table);
    for (const route of table) {
      if (route.prefix.family === 4 && route.attributes.asPath.every(Number.isInteger)) builder.add(route);
    }
    ends.push(builder.size);
  }
  return { table: builder.finish(), big, firstFileSize: ends[0] };
}

export function ietfPolicy(big) {
  const prefixSet = (name, entries) => ({
    name,
    mode: 'ipv4',
    prefixes: {
      'prefix-list': entries.map(([prefix, lower, upper]) => ({
        'ip-prefix': prefix,
        'mask-length-lower': lower,
        'mask-length-upper': upper,
      })),
    },
  });
  const statement = ([[kind, set], localPref, community], index) => {
    const match = { [`match-${kind}-set`]: { [`${kind}-set`]: set } };
    return {
      name: `${index + 1}`,
      conditions: kind && (kind === 'prefix' ? match : { 'ietf-bgp-policy:bgp-conditions': match }),
      actions: {
        'policy-result': localPref ? 'accept-route' : 'reject-route',
        'ietf-bgp-policy:bgp-actions': {
          'set-local-pref': localPref,
          'set-community': community && { options: 'add', communities: [community] },
        },
      },
    };
  };
  const asPathSets = [
    { name: 'RESERVED', member: ['[23456 64496-65551]'] },
    { name: 'LEVEL3', member: ['.* 3356 .*'] },
  ];
  return {
    'defined-sets': {
      'prefix-sets': { 'prefix-set': [prefixSet('BOGONS', BOGONS), prefixSet('BIG', big)] },
      'ietf-bgp-policy:bgp-defined-sets': {
        'as-path-sets': { 'as-path-set': asPathSets },
        'community-sets': { 'community-set': [{ name: 'PEERS', member: COMMUNITIES }] },
      },
    },
    'policy-definitions': {
      'policy-definition': [{ name: 'F', statements: { statement: STATEMENTS.map(statement) } }],
    },
  };
}

export function openconfigPolicy(big) {
  const entry = (keys, config, rest) => ({ ...keys, config: { ...keys, ...config }, ...rest });
  const range = ([prefix, lower, upper]) =>
    entry({ 'ip-prefix': prefix, 'masklength-range': `${lower}..${upper}` });
  const prefixSet = (name, entries) =>
    entry({ name }, { mode: 'IPV4' }, { prefixes: { prefix: entries.map(range) } });
  const asPathSet = (name, ...members) =>
    entry({ 'as-path-set-name': name }, { 'as-path-set-member': members });
  const statement = ([[kind, set], localPref, community], index) => {
    const match = { [`match-${kind}-set`]: { config: { [`${kind}-set`]: set } } };
    const added = {
      config: { method: 'INLINE', options: 'ADD' },
      inline: { config: { communities: [community] } },
    };
    const actions = {
      config: { 'policy-result': localPref ? 'ACCEPT_ROUTE' : 'REJECT_ROUTE' },
      'openconfig-bgp-policy:bgp-actions': {
        config: { 'set-local-pref': localPref },
        'set-community': community && added,
      },
    };
    const conditions =
      kind && (kind === 'prefix' ? match : { 'openconfig-bgp-policy:bgp-conditions': match });
    return entry({ name: `${index + 1}` }, {}, { conditions, actions });
  };
  const reserved = '_(6449[6-9]|64[5-9][0-9]{2}|65[0-4][0-9]{2}|655[0-4][0-9]|6555[01])_';
  const peers = entry({ 'community-set-name': 'PEERS' }, { 'community-member': COMMUNITIES });
  return {
    'defined-sets': {
      'prefix-sets': { 'prefix-set': [prefixSet('BOGONS', BOGONS), prefixSet('BIG', big)] },
      'openconfig-bgp-policy:bgp-defined-sets': {
        'as-path-sets': {
          'as-path-set': [asPathSet('RESERVED', '23456', reserved), asPathSet('LEVEL3', '_3356_')],
        },
        'community-sets': { 'community-set': [peers] },
      },
    },
    'policy-definitions': {
      'policy-definition': [
        entry({ name: 'F' }, {}, { statements: { statement: STATEMENTS.map(statement) } }),
      ],
    },
  };
}

/** Gives a function that commits the filter from nothing, so that its library shares nothing with an earlier one. */
export function libraryMaker(model, big) {
  const application = createPolicyApplication();
  const pipeline = new Pipeline(loadSchema({ modules: application.modules }), [application]);
  const policy = model === 'ietf' ? ietfPolicy(big) : openconfigPolicy(big);
  const json = JSON.parse(JSON.stringify({ [`${model}-routing-policy:routing-policy`]: policy }));
  const errors = new ErrorList();
  const tree = treeOf(pipeline.schema, [readJson(pipeline.schema, json, { report: errors.report })]);
  errors.throwIfAny();
  return () => runToEnd(pipeline.prepare(undefined, tree)).stateOf(application).libraries[model];
}

export function birdSets(big) {
  const ranges = (entries) =>
    entries.map(([prefix, lower, upper]) => `${prefix}{${lower},${upper}}`).join(',\n');
  return `
    define BIG = [ ${ranges(big)} ];
    define BOGONS = [ ${ranges(BOGONS)} ];
  `;
}

/** The filter, after the statements in `first`. */
export function birdFilter(name, first = '') {
  return `filter ${name} {
      ${first}
      if net ~ BOGONS then reject;
      if bgp_path ~ [ 23456, 64496..65551 ] then reject;
      if bgp_community ~ [ (3356,3), (2914,420), (3257,4000) ] then { bgp_local_pref = 90; accept; }
      if net ~ BIG then { bgp_local_pref = 200; bgp_community.add((64496,100)); accept; }
      if bgp_path ~ [= * 3356 * =] then { bgp_local_pref = 80; accept; }
      bgp_local_pref = 100; bgp_community.add((64496,200)); accept;
    }`;
}

/** Each neighbour of each file is one static protocol. */
export function birdConfiguration({ table, big, firstFileSize }) {
  const protocols = new Map();
  for (let index = 0; index < table.size; index++) {
    const { prefix, attributes } = table.routeAt(index);
    const key = `${index < firstFileSize} ${attributes.neighbor}`;
    if (!protocols.has(key)) protocols.set(key, []);
    protocols.get(key).push(birdRoute(formatPrefix(prefix), attributes.asPath, attributes.communities));
  }
  return `
    ${birdSets(big)}
    filter PASS { accept; }
    ${birdFilter('F')}
    ${[...protocols.values()].map((routes) => `protocol static { ipv4;\n${routes.join('\n')}\n}`).join('\n')}
  `;
}

/** The accepted routes by the local preference of the statement that decided them. */
export function countsOf({ routes, rejected, hits }) {
  const accepting = STATEMENTS.map(([, localPref], id) => [localPref, hits[id]]).filter(
    ([localPref]) => localPref,
  );
  return { routes, rejected, byLocalPref: Object.fromEntries(accepting) };
}
