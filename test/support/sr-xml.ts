// SR configuration as XML, from short object literals.

const SB = 'xmlns="urn:signalbox:signalbox-sr"';
const OURS = ['metric-type', 'drop-upon-invalid', 'prefer-installed-path', 'search-limit'];
const IDENTITIES = {
  'rt-types': 'urn:ietf:params:xml:ns:yang:ietf-routing-types',
  types: 'urn:ietf:params:xml:ns:yang:ietf-sr-policy-types',
};

/** In place of a value, or as `{ ...keys, [DELETE]: true }` in a list entry. */
export const DELETE = Symbol('delete');

/** An array repeats its element. */
export function elements(members, namespace = '') {
  return Object.entries(members)
    .flatMap(([name, values]) => [values].flat().map((value) => element(name, value, namespace)))
    .join('');
}

function element(name, value, namespace) {
  if (value === undefined) return '';
  const prefix = String(typeof value === 'string' && value).split(':')[0];
  const attributes = [
    OURS.includes(name) ? SB : namespace,
    Object.hasOwn(IDENTITIES, prefix) && `xmlns:${prefix}="${IDENTITIES[prefix]}"`,
    (value === DELETE || value[DELETE]) && 'nc:operation="delete"',
  ];
  const content = value === DELETE ? '' : typeof value === 'object' ? elements(value) : value;
  return `<${[name, ...attributes].filter(Boolean).join(' ')}>${content}</${name}>`;
}

export const node = (id, attributes = {}) =>
  `<node><node-id>${id}</node-id>${elements(attributes, SB)}</node>`;

/** Node n has the router id 10.0.0.n and the SID index n. */
export const router = (n, attributes = {}) =>
  node(`r${n}`, { 'router-id': `10.0.0.${n}`, 'sid-index': n, ...attributes });

export const linkEntry = (id, attributes = {}, ends = '') =>
  `<link xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology">
     <link-id>${id}</link-id>${ends}${elements(attributes, SB)}</link>`;

/** Both ways between two routers, with the adjacency SIDs 150ab and 150ba. */
export const link = (a, b, { id = `r${a}-r${b}`, tp = undefined, ...attributes } = {}) =>
  linkEntry(
    id,
    {
      bidirectional: true,
      'adjacency-sid': `150${a}${b}`,
      'reverse-adjacency-sid': attributes.bidirectional === false ? undefined : `150${b}${a}`,
      ...attributes,
    },
    elements({ source: { 'source-node': `r${a}`, 'source-tp': tp }, destination: { 'dest-node': `r${b}` } }),
  );

export const network = (content, attributes = { headend: 'r1' }, id = 'core') =>
  `<networks xmlns="urn:ietf:params:xml:ns:yang:ietf-network">
     <network><network-id>${id}</network-id>${elements(attributes, SB)}${content.join('')}</network>
   </networks>`;

export const linkState = (id, enabled) => network([linkEntry(id, { enabled })]);

/** r1 to r2 to r3 to r4. */
export const LINE = network([router(1), router(2), router(3), router(4), link(1, 2), link(2, 3), link(3, 4)]);

/** r1 reaches r4 at equal cost through r2 and r3. `links` adds attributes by link id. */
export const square = (links = {}, attributes = {}, routers = {}) =>
  network(
    [
      ...[1, 2, 3, 4].map((n) => router(n, routers[n])),
      ...['12', '13', '24', '34'].map(([a, b]) => link(a, b, links[`r${a}-r${b}`])),
    ],
    { headend: 'r1', ...attributes },
  );

export const typed = (type, fields, others = {}) => ({
  type: `segment-type-${type}`,
  'segment-types': { [`segment-type-${type}`]: fields },
  ...others,
});

/** A number is a label, an IPv4 address a segment of type 3, and an IPv6 address an SRv6 SID. */
function segment(short) {
  if (typeof short === 'object') return short;
  if (/^\d+$|^rt-types:/.test(short)) return typed(1, { 'sid-value': short });
  return short.includes(':')
    ? typed(2, { 'sid-value': `${short}/128` })
    : typed(3, { 'ipv4-address': short });
}

export const sr = ({ lists = {}, policies = [], affinities = [], rules = [], ...attributes }) =>
  `<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
     <segment-routing xmlns="urn:ietf:params:xml:ns:yang:ietf-sr-policy">${elements({
       'sr-policy': {
         'policy-attributes': {
           'affinity-map': { affinity: affinities.map((name) => ({ name })) },
           'segment-lists': {
             'segment-list': Object.entries(lists).map(([name, segments]) => ({
               name,
               segments:
                 segments === DELETE
                   ? DELETE
                   : { segment: segments.map((each, i) => ({ index: i + 1, ...segment(each) })) },
             })),
           },
           'explicit-binding-sid-rules': rules.map((rule, index) => ({ index, rule })),
           ...attributes,
         },
         policies: { policy: policies },
       },
     })}</segment-routing></routing>`;

/** Color 1 to r4. The candidates are numbered from 1, unless they say otherwise. */
export const policy = (candidates, attributes = {}) => ({
  color: 1,
  endpoint: '10.0.0.4',
  ...attributes,
  'candidate-paths': {
    'candidate-path': candidates.map((candidate, i) => ({
      'protocol-origin': 'local',
      originator: '0:0.0.0.0',
      discriminator: i + 1,
      ...candidate,
    })),
  },
});

/** One list by its name, or several as `{ name: weight }`. */
export const explicit = (lists, attributes = {}) => ({
  'segment-lists': {
    'segment-list':
      typeof lists === 'string'
        ? { 'name-ref': lists }
        : Object.entries(lists).map(([name, weight]) => ({ 'name-ref': name, weight })),
  },
  ...attributes,
});

export const dynamic = (constraints = {}, attributes = {}) => ({
  'metric-type': 'igp',
  constraints,
  ...attributes,
});

export const bindingSid = (value, dataplane?) => ({ 'binding-sid': { value, dataplane } });
