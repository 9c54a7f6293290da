// A provider's edge, with a customer's set of 100,000 prefixes, 200 communities and 50 path patterns; and policies that
// would blow up a proof which followed each way through them.
import { seededNumbers } from '../interop/support/seeded-vrps.js';
import { repeat } from './workload.js';

const IETF = 'urn:ietf:params:xml:ns:yang:ietf-routing-policy';
const BGP = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy"';
const OURS = 'xmlns="urn:signalbox:signalbox-policy"';
const BOGONS = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '224.0.0.0/3',
];

const element = (name, content, attributes = '') =>
  content ? `<${name}${attributes && ` ${attributes}`}>${content}</${name}>` : '';

export const tree = ({ prefixSets = '', communitySets = '', pathSets = '', policies = '' }) => {
  const bgpSets = element('community-sets', communitySets) + element('as-path-sets', pathSets);
  const sets = element('prefix-sets', prefixSets) + element('bgp-defined-sets', bgpSets, BGP);
  return element(
    'routing-policy',
    element('defined-sets', sets) + element('policy-definitions', policies),
    `xmlns="${IETF}"`,
  );
};

export const entry = (prefix, upper) =>
  `<prefix-list><ip-prefix>${prefix}</ip-prefix><mask-length-lower>${prefix.split('/')[1]}</mask-length-lower>` +
  `<mask-length-upper>${upper}</mask-length-upper></prefix-list>`;
export const prefixSet = (name, mode, entries) =>
  `<prefix-set><name>${name}</name><mode>${mode}</mode><prefixes>${entries}</prefixes></prefix-set>`;
export const memberSet = (kind, name, members, more = '') =>
  `<${kind}-set><name>${name}</name>${members.map((member) => `<member>${member}</member>`).join('')}${more}</${kind}-set>`;
export const policy = (name, statements) =>
  `<policy-definition><name>${name}</name><statements>${statements}</statements></policy-definition>`;

export const statement = (name, conditions, bgpActions, result) =>
  `<statement><name>${name}</name>${element('conditions', conditions)}` +
  `${element('actions', element('policy-result', result && `${result}-route`) + element('bgp-actions', bgpActions, BGP))}</statement>`;

const inSet = (name) => `<match-prefix-set><prefix-set>${name}</prefix-set></match-prefix-set>`;
const matching = (kind, name, option = 'any') =>
  element(
    'bgp-conditions',
    `<match-${kind}-set><${kind}-set>${name}</${kind}-set><match-set-options>${option}</match-set-options></match-${kind}-set>`,
    BGP,
  );
const adding = (community) =>
  `<set-community><options>add</options><communities>${community}</communities></set-community>`;
const prepending = (asn, times = 1) =>
  `<set-as-path-prepend><repeat-n>${times}</repeat-n><asn>${asn}</asn></set-as-path-prepend>`;
const ON_CHARACTERS = `<dialect ${OURS}>characters</dialect>`;

/** Scattered over the public address space, and a sixth of them IPv6. */
function customerSets(size) {
  const below = seededNumbers(4271);
  const [ipv4, ipv6] = [new Set(), new Set()];
  while (ipv4.size < size - size / 6) {
    const length = [20, 22, 23, 24, 24, 24][below(6)];
    ipv4.add(entry(`${11 + below(88)}.${below(256)}.${below(256) & -(1 << (24 - length))}.0/${length}`, 24));
  }
  const group = (most) => below(most).toString(16);
  while (ipv4.size + ipv6.size < size)
    ipv6.add(entry(`2a0${below(8)}:${group(65536)}:${(1 + below(65535)).toString(16)}::/48`, 48));
  return (
    prefixSet('customer', 'ipv4', [...ipv4].join('')) + prefixSet('customer', 'ipv6', [...ipv6].join(''))
  );
}

const PATH_SHAPES = [
  (asn) => [`_${asn}_`, ON_CHARACTERS],
  (asn) => [`_${asn}$`, ON_CHARACTERS],
  (asn) => [`^64500(_[0-9]+)*_(${asn}|${asn + 1})$`, ON_CHARACTERS],
  (asn) => [`^64500+ ${asn} .*`, ''],
  (asn) => [`[${asn}-${asn + 9}] .+`, ''],
];

const COMMUNITY_ACTIONS = [
  (i) => `<set-local-pref>${50 + i}</set-local-pref>`,
  (i) => `<set-med>+${i}</set-med>`,
  (i) => prepending(64500, 1 + (i % 3)),
  (i) => adding(`64496:${2000 + i}`),
];

const context = (name, neighbor, peerAs, imports, exports) =>
  `<context><name>${name}</name><rib>edge</rib><neighbor>${neighbor}</neighbor><peer-as>${peerAs}</peer-as><ietf><apply-policy>` +
  `${imports.map((each) => element('import-policy', each)).join('')}${element('export-policy', exports)}</apply-policy></ietf></context>`;

/** The communities that the customer may set come before the path patterns, so those see its prepends. */
export function edge(size) {
  const path = (i) => PATH_SHAPES[i % PATH_SHAPES.length](1000 + 37 * i);
  const scrub =
    '<set-community><options>remove</options><community-set-ref>tags</community-set-ref></set-community>';
  const configuration = tree({
    prefixSets:
      prefixSet('bogons', 'ipv4', BOGONS.map((prefix) => entry(prefix, 32)).join('')) + customerSets(size),
    communitySets:
      memberSet('community', 'tags', ['^64496:[1-3]00$']) +
      memberSet('community', 'from-customer', ['64496:100']) +
      repeat(200, (i) =>
        memberSet('community', `c${i}`, [i % 20 === 0 ? `^${65000 + i}:[0-9]+$` : `64496:${1000 + i}`]),
      ),
    pathSets: repeat(50, (i) => memberSet('as-path', `p${i}`, [path(i)[0]], path(i)[1])),
    policies:
      policy(
        'sanity',
        statement('bogons', inSet('bogons'), '', 'reject') +
          statement('invalid', `<match-rpki ${OURS}><state>invalid</state></match-rpki>`, '', 'reject') +
          statement('scrub', '', scrub),
      ) +
      policy(
        'customer-in',
        repeat(200, (i) => statement(`c${i}`, matching('community', `c${i}`), COMMUNITY_ACTIONS[i % 4](i))) +
          repeat(50, (i) =>
            statement(
              `p${i}`,
              matching('as-path', `p${i}`),
              i % 2 ? '<set-local-pref>80</set-local-pref>' : '',
              i % 2 ? '' : 'reject',
            ),
          ) +
          statement('customer', inSet('customer'), adding('64496:100'), 'accept'),
      ) +
      policy('transit-in', statement('tag', '', adding('64496:300'), 'accept')) +
      policy(
        'transit-out',
        repeat(20, (i) =>
          statement(
            `c${i}`,
            matching('community', `c${10 * i + 1}`),
            i % 2 ? prepending(64496, 2) : '',
            i % 2 ? '' : 'reject',
          ),
        ) + statement('customers', matching('community', 'from-customer'), '', 'accept'),
      ),
  });
  const contexts =
    context('customer', '192.0.2.10', 64500, ['sanity', 'customer-in']) +
    context('transit-a', '192.0.2.1', 64510, ['sanity', 'transit-in'], 'transit-out') +
    context('transit-b', '192.0.2.2', 64511, ['sanity', 'transit-in'], 'transit-out');
  return `${configuration}<ribs ${OURS}><rib><name>edge</name><local-as>64496</local-as></rib></ribs>${element('policy-contexts', contexts, OURS)}`;
}

const REJECTED = BOGONS.map(
  (prefix) => `<must-reject><prefix>${prefix}</prefix><or-longer>true</or-longer></must-reject>`,
).join('');
const ACCEPTED = '<accept-only><prefix-set>customer</prefix-set></accept-only>';

export const GUARDS =
  '<interlocks xmlns="urn:signalbox:signalbox-impact">' +
  `<interlock><name>customer</name><context>customer</context>${REJECTED}${ACCEPTED}</interlock>` +
  '<interlock><name>no-leak</name><context>transit-b</context><direction>export</direction>' +
  `${REJECTED}${ACCEPTED}<never-export-from>transit-a</never-export-from></interlock></interlocks>`;

/** The nth commit of each kind. */
export const COMMITS = {
  'a prefix': (n) =>
    tree({ prefixSets: prefixSet('customer', 'ipv4', entry(`101.${n >> 8}.${n & 255}.0/24`, 24)) }),
  'a community': (n) => tree({ communitySets: memberSet('community', `c${n % 200}`, [`64497:${n}`]) }),
  'a path pattern': (n) =>
    tree({ pathSets: memberSet('as-path', `p${5 * (n % 10) + 1}`, [`_${20_000 + n}$`]) }),
  'an action': (n) =>
    tree({
      policies: policy(
        'customer-in',
        statement(`c${4 * (n % 50)}`, '', `<set-local-pref>${1000 + n}</set-local-pref>`),
      ),
    }),
};

export const LEAK = tree({ policies: policy('customer-in', statement('c1', '', '', 'accept')) });

const LAST_TESTS =
  statement('far', element('bgp-conditions', '<med><value>500</value><gt-or-eq/></med>', BGP), '', 'reject') +
  statement(
    'long',
    element('bgp-conditions', '<as-path-length><value>30</value><gt-or-eq/></as-path-length>', BGP),
    '',
    'reject',
  ) +
  statement('all', '', '', 'accept');

/**
 * Each has the policies `old`, `same` and `other`. `same` means what `old` does but is written otherwise, so that no
 * short cut can tell, and `other` differs from it in one statement.
 */
export const GROWTH = {
  'independent statements that each modify the route': (size) => {
    const actions = (i) =>
      `<set-med>+${1 + (i % 7)}</set-med>${prepending(1 + i)}${adding(`2:${i}`)}<set-local-pref>${i}</set-local-pref>`;
    const write = (name, set, changed) =>
      policy(
        name,
        repeat(size, (i) =>
          statement(`${name}-${i}`, matching('community', `${set}${i}`), actions(i === changed ? size : i)),
        ) + LAST_TESTS,
      );
    return tree({
      communitySets: repeat(
        size,
        (i) => memberSet('community', `a${i}`, [`1:${i}`]) + memberSet('community', `b${i}`, [`^1:${i}$`]),
      ),
      policies: write('old', 'a') + write('same', 'b') + write('other', 'a', size / 2),
    });
  },
  'patterns of the form _N_': (size) => {
    const write = (name, set, changed) =>
      policy(
        name,
        repeat(size, (i) =>
          statement(
            `s${i}`,
            matching('as-path', `${set}${i}`),
            `<set-local-pref>${i}</set-local-pref>`,
            (i % 3 === 0) !== (i === changed) ? 'reject' : 'accept',
          ),
        ),
      );
    return tree({
      pathSets: repeat(
        size,
        (i) =>
          memberSet('as-path', `a${i}`, [`_${1000 + i}_`], ON_CHARACTERS) +
          memberSet('as-path', `b${i}`, [`_(${1000 + i})_`], ON_CHARACTERS),
      ),
      policies: write('old', 'a') + write('same', 'b') + write('other', 'a', size / 2),
    });
  },
};
