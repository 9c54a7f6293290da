// What the reader of configuration files must know about the routing models, and their YANG does not say.
import type { EssentialPlace, ForeignData, ModelKnowledge, NodeSchema, TypedSchema } from '../yang/index.js';
import { descendantsOf, lineageOf } from '../yang/index.js';
import {
  bareName,
  formatCommunity,
  formatExtCommunity,
  formatIetfExtCommunity,
  formatTag,
  parseCommunity,
  parseExtCommunity,
  parseTag,
} from './routes/index.js';

/** The last word in the name of a leaf that says what sort of policy this is. */
const SORT = /^(type|kind|class|category|role)$/;
/** The last word in the name of a leaf that identifies a policy, or says who made it, why and when. */
const RECORD =
  /^(name|alias|title|label|purpose|info|meta|metadata|note|id|identifier|uuid|version|revision|hash|checksum|owner|author|user|team|contact|tenant|ticket|created|modified|updated|changed|time|timestamp|date|by|at)s?$/;
/** Words for a test, a verdict or a switch, and for the vendors' languages that take the place of statements. */
const DECIDING =
  /^(action|condition|match|result|accept|reject|permit|deny|drop|discard|block|allow|default|invert|negat|continue|goto|next|fall|call|apply|(in|de)?activ|enabl|disabl|shut|expir|ipv[46]|(set|if|then|only|pass|start|end|rcf|rpl)$)/;
/** Words for what a policy is made of, or may test. */
const SUBJECT =
  /^(statement|term|entry|rule|filter|prefix|communit|metric|origin|neighbou?r|peer|protocol|interface|instance|vrf|family|afi|tunnel)(e?s|y|ies)?$/;

function splitWords(text: string): string[] {
  return text.split(/[^a-zA-Z\d]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
}

/** No list could hold every name that a vendor may give to an action, so only known labels pass. */
function isLabel({ name, value = '' }: ForeignData): boolean {
  const words = splitWords(name);
  const last = words.at(-1) ?? '';
  if (words.at(-2) === 'route' || words.some((word) => DECIDING.test(word) || SUBJECT.test(word)))
    return false;
  return RECORD.test(last) || (SORT.test(last) && !splitWords(value).some((word) => DECIDING.test(word)));
}

function isInList({ parent }: ForeignData): boolean {
  return lineageOf(parent).some(({ kind }) => kind === 'list');
}

function policyPlaces(tree: string): EssentialPlace[] {
  const policy = `${tree}/policy-definitions/policy-definition`;
  return [
    { path: tree, isHarmless: isLabel },
    // Only a vendor's condition or action could use a vendor's kind of set, and those are never left out.
    { path: `${tree}/defined-sets`, isHarmless: (data) => !isInList(data) && (!data.value || isLabel(data)) },
    { path: policy, isHarmless: (data) => data.value !== undefined && isLabel(data) },
    { path: `${policy}/statements` },
    { path: `${policy}/statements/statement/conditions`, isLogic: true },
    { path: `${policy}/statements/statement/actions`, isLogic: true },
  ];
}

const ESSENTIAL_PLACES: readonly EssentialPlace[] = [
  ...policyPlaces('/ietf-routing-policy:routing-policy'),
  ...policyPlaces('/openconfig-routing-policy:routing-policy'),
  { path: '/signalbox-policy:policy-contexts' },
  { path: '/ietf-routing:routing/ietf-sr-policy:segment-routing' },
  {
    path: '/ietf-network:networks',
    isHarmless: ({ parent }) => parent.kind !== 'root' && parent.name === 'network-types',
  },
  { path: '/ietf-interfaces:interfaces/interface/signalbox-tunnel:tunnel' },
  { path: '/tunnel-management:tunnelPolicys' },
  { path: '/tunnel-management:tunnelSelectors' },
  { path: '/signalbox-tunnel:tunnel-filters' },
  { path: '/bgp:bgp-router/vpnv4' },
  { path: '/bgp:bgp-router/vpnv6' },
  { path: '/signalbox-impact:interlocks' },
];

const INCIDENTAL_TREES = ['/openconfig-interfaces:interfaces', '/bgp:bgp-router'];

/** Many routers still have the revisions of openconfig-interfaces in which `loopback-mode` is a boolean. */
function upgradeValue({ module, name }: TypedSchema, text: string): string | undefined {
  if (module.name !== 'openconfig-interfaces' || name !== 'loopback-mode') return undefined;
  if (text === 'true') return 'TERMINAL';
  return text === 'false' ? 'NONE' : undefined;
}

/** Each row has one meaning: in the IETF models, in OpenConfig, and on routers' command lines. */
const SYNONYMS: readonly (readonly string[])[] = [
  ['accept-route', 'accept', 'permit'],
  ['reject-route', 'reject', 'deny'],
  ['direct', 'DIRECTLY_CONNECTED', 'connected'],
  ['ospfv3', 'OSPF3'],
  ['no-peer', 'NOPEER'],
  ['no-export-subconfed', 'local-as'],
  ['internal', 'bgp-internal', 'ibgp'],
  ['external', 'bgp-external', 'ebgp'],
];

/** Routers' words for the kinds of extended community. */
const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^(rt|target)[: ]/i, 'route-target:'],
  [/^(soo|origin)[: ]/i, 'route-origin:'],
  [/^color:(0:)?(?=\d+$)/, 'color:00:'],
];

function attempt(spell: () => string[]): string[] {
  try {
    return spell();
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
}

function otherSpellings(text: string): string[] {
  const name = /^([a-z][\w-]*:)?[a-z][\w-]*$/i.test(text) ? bareName(text) : undefined;
  const words = name === undefined ? [] : (SYNONYMS.find((row) => row.includes(name)) ?? [name]);
  return [
    ...words.flatMap((word) => [word, word.toUpperCase().replaceAll('-', '_')]),
    ...attempt(() => (name === undefined ? [] : [formatCommunity(parseCommunity(name))])),
    ...attempt(() => (/^0x|^..:..(:..)+$/.test(text) ? [String(formatTag(parseTag(text)))] : [])),
    ...attempt(() => {
      const octets = parseExtCommunity(KINDS.reduce((each, [word, kind]) => each.replace(word, kind), text));
      return [formatExtCommunity(octets), formatIetfExtCommunity(octets)];
    }),
  ];
}

const EXT_COMMUNITY = 'an extended community such as route-target:64496:1';
/** By the action that the leaf is in, or by its own name. */
const VALUES: ReadonlyMap<string, string> = new Map([
  ['set-community/communities', 'a community such as 64496:1, or the name of a well-known one'],
  ['set-ext-community/communities', EXT_COMMUNITY],
  [
    'set-ipv6-ext-community/communities',
    'an IPv6 extended community such as ipv6-route-target:2001:db8::1:5',
  ],
]);

function describeValue(leaf: TypedSchema): string | undefined {
  if (leaf.name === 'set-med' && leaf.module.name.startsWith('openconfig'))
    return 'a number or "IGP": for a change such as +10, write 10 and the set-med-action ADD or SUBTRACT';
  return lineageOf(leaf)
    .map(({ name }) => VALUES.get(`${name}/${leaf.name}`))
    .find(Boolean);
}

/** The IETF models' name for a node, and OpenConfig's. */
const COUNTERPARTS: readonly (readonly [ietf: string, openconfig: string])[] = [
  ['prefix-list', 'prefix'],
  ['mask-length-lower', 'masklength-range'],
  ['mask-length-upper', 'masklength-range'],
  ['source-protocol', 'install-protocol-eq'],
  ['member', 'community-member'],
  ['member', 'ext-community-member'],
  ['member', 'large-community-member'],
  ['member', 'as-path-set-member'],
  ['name', 'community-set-name'],
  ['name', 'ext-community-set-name'],
  ['name', 'large-community-set-name'],
  ['name', 'as-path-set-name'],
  ['med', 'med-eq'],
  ['local-pref', 'local-pref-eq'],
  ['match-afi-safi', 'afi-safi-in'],
  ['match-next-hop-set', 'next-hop-in'],
  ['extended-community-count', 'ext-community-count'],
];

function explainName(parent: NodeSchema, name: string): string | undefined {
  const [top] = lineageOf(parent);
  if (top?.name !== 'routing-policy') return undefined;
  const isIetf = top.module.name.startsWith('ietf');
  if (isIetf && name === 'config')
    return 'that is OpenConfig\'s layout. In the IETF model, write its leaves directly here, without "config".';
  if (!isIetf && /^(accept|reject)-route$/.test(name))
    return `that is an older OpenConfig's leaf. Write the policy-result ${name.toUpperCase().replace('-', '_')}.`;
  const [own, other] = isIetf ? ([0, 1] as const) : ([1, 0] as const);
  const names = [name, ...COUNTERPARTS.filter((pair) => pair[other] === name).map((pair) => pair[own])];
  const meant = [...descendantsOf(parent)]
    .filter((node) => names.includes(node.name))
    .flatMap((node) => {
      if (node.parent === parent) return node.name === name ? [] : [`"${node.name}"`];
      const isInConfig = node.parent.kind === 'container' && node.parent.name === 'config';
      return isInConfig && node.parent.parent === parent ? [`"config/${node.name}"`] : [];
    });
  const model = isIetf ? 'the IETF model' : 'OpenConfig';
  return meant.length > 0 ? `${model} writes it as ${meant.join(' and ')}.` : undefined;
}

export const ROUTING_KNOWLEDGE: ModelKnowledge = {
  essentialPlaces: ESSENTIAL_PLACES,
  incidentalTrees: INCIDENTAL_TREES,
  upgradeValue,
  otherSpellings,
  describeValue,
  explainName,
};
