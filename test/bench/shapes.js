// Configurations of other shapes. `change(n, size)` gives an edit, the edit that takes it back, and optionally
// one that must come first. Afterwards the reply to `filter`, less its blanks, has `shows` or lacks `hides`.
import { match } from 'node:assert/strict';
import {
  change,
  configuration,
  DELETE,
  entry,
  matching,
  networkOf,
  policiesOf,
  policy,
  prefixSet,
  repeat,
  routingPolicy,
  SETS,
  scattered,
  setsOf,
  statement,
} from './workload.js';

const IETF = 'urn:ietf:params:xml:ns:yang:';

const keyed = (name, keys, { config = '', body = '', attributes = '' }) =>
  `<${name}${attributes}>${keys}<config>${keys}${config}</config>${body}</${name}>`;

const openconfig = (sets, policies) =>
  routingPolicy(sets, policies).replace(
    `${IETF}ietf-routing-policy`,
    'http://openconfig.net/yang/routing-policy',
  );

const ocSet = (name, entries) =>
  keyed('prefix-set', `<name>${name}</name>`, {
    config: '<mode>IPV4</mode>',
    body: `<prefixes>${entries}</prefixes>`,
  });

const ocEntry = (i, length = 24, attributes = '') =>
  keyed(
    'prefix',
    `<ip-prefix>${networkOf(i)}/${length}</ip-prefix><masklength-range>${length}..32</masklength-range>`,
    { attributes },
  );

const ocPolicy = (name, statements) =>
  keyed('policy-definition', `<name>${name}</name>`, { body: `<statements>${statements}</statements>` });

const ocStatement = (name, set) =>
  keyed('statement', `<name>${name}</name>`, {
    body:
      `<conditions><match-prefix-set><config><prefix-set>${set}</prefix-set></config></match-prefix-set></conditions>` +
      '<actions><config><policy-result>ACCEPT_ROUTE</policy-result></config></actions>',
  });

function ocChange(n, size) {
  const i = scattered(n, size);
  const edit = (attributes) => openconfig(ocSet(`set-${i % SETS}`, ocEntry(i, 25, attributes)));
  return { edit: edit(''), undo: edit(DELETE), filter: edit(''), shows: `${networkOf(i)}/25` };
}

const longPolicy = (size) =>
  routingPolicy(
    repeat(size, (i) => prefixSet(`set-${i}`, entry(i))),
    policy(
      'long',
      repeat(size, (i) => statement(`statement-${i}`, matching(`set-${i}`))),
    ),
  );

const statementNamed = (name, attributes = '') => `<statement${attributes}><name>${name}</name></statement>`;

/** Adds a statement with a set of its own, in the middle of the long policy. */
function insertion(_, size) {
  const place = ` xmlns:y="${IETF}1" xmlns:p="${IETF}ietf-routing-policy" y:insert="after" y:key="[p:name='statement-${size >> 1}']"`;
  return {
    edit: routingPolicy(
      prefixSet('new', entry(size)),
      policy('long', statement('new', matching('new'), place)),
    ),
    undo: routingPolicy(prefixSet('new', '', DELETE), policy('long', statementNamed('new', DELETE))),
    filter: routingPolicy('', policy('long', '<statement><name/></statement>')),
    shows: statementNamed(`statement-${size >> 1}`) + statementNamed('new'),
  };
}

function deletion(n, size) {
  const { edit, undo } = insertion(n, size);
  return { first: edit, edit: undo, filter: routingPolicy(prefixSet('new', '')), hides: '<name>new<' };
}

const calling = (i) => `<call-policy>policy-${i}</call-policy>`;

const callChain = (size) =>
  routingPolicy(
    prefixSet('set-0', entry(0)),
    repeat(size, (i) =>
      policy(`policy-${i}`, statement('next', i + 1 < size ? calling(i + 1) : matching('set-0'))),
    ),
  );

/** A new call in the middle of the chain, which has to be checked for a cycle. */
function newCall(_, size) {
  const inMiddle = (content) => routingPolicy('', policy(`policy-${size >> 1}`, content));
  return {
    edit: inMiddle(statement('new', calling((size >> 1) + 2))),
    undo: inMiddle(statementNamed('new', DELETE)),
    filter: inMiddle(statementNamed('new')),
    shows: calling((size >> 1) + 2),
  };
}

const ROUTERS = 50;
const SR = 'xmlns="urn:signalbox:signalbox-sr"';

const ring = () =>
  `<networks xmlns="${IETF}ietf-network"><network><network-id>ring</network-id><headend ${SR}>r0</headend>${repeat(
    ROUTERS,
    (i) =>
      `<node><node-id>r${i}</node-id><router-id ${SR}>10.0.0.${i + 1}</router-id><sid-index ${SR}>${i}</sid-index></node>` +
      `<link xmlns="${IETF}ietf-network-topology"><link-id>l${i}</link-id><source><source-node>r${i}</source-node></source>` +
      `<destination><dest-node>r${(i + 1) % ROUTERS}</dest-node></destination><bidirectional ${SR}>true</bidirectional>` +
      `<adjacency-sid ${SR}>15001</adjacency-sid><reverse-adjacency-sid ${SR}>15002</reverse-adjacency-sid></link>`,
  )}</network></networks>`;

const srPolicies = (content) =>
  `<routing xmlns="${IETF}ietf-routing"><segment-routing xmlns="${IETF}ietf-sr-policy"><sr-policy><policies>${content}</policies></sr-policy></segment-routing></routing>`;

const DYNAMIC_PATH =
  '<candidate-paths><candidate-path><protocol-origin>local</protocol-origin><originator>0:0.0.0.0</originator>' +
  `<discriminator>1</discriminator><metric-type ${SR}>igp</metric-type></candidate-path></candidate-paths>`;

const srPolicy = (i, body, attributes = '') =>
  `<policy${attributes}><color>${i + 1}</color><endpoint>10.0.0.${2 + (i % (ROUTERS - 1))}</endpoint>${body}</policy>`;

function newSrPolicy(n, size) {
  const only = (body, attributes) => srPolicies(srPolicy(size + n, body, attributes));
  return { edit: only(DYNAMIC_PATH), undo: only('', DELETE), filter: only(''), shows: '<oper-state>UP<' };
}

const contexts = (content) =>
  `<policy-contexts xmlns="urn:signalbox:signalbox-policy"><context><name>transit</name>${content}</context></policy-contexts>`;

/** The chain reads every set, so each change sets off a new count of the table. */
function withTable(size, isLarge) {
  const chain = repeat(10, (p) => `<import-policy>policy-${p}</import-policy>`);
  const table = isLarge ? 'ris-20100701-ipv4-full.txt.gz' : 'lab-quagga.mrt';
  return (
    configuration(size)[0] +
    contexts(`<route-table>${table}</route-table><ietf><apply-policy>${chain}</apply-policy></ietf>`)
  );
}

export const get = (filter) => `<get><filter type="subtree">${filter}</filter></get>`;

async function awaitCount(client, isLarge) {
  const reply = await client.rpc(get(contexts('<import><routes/></import>')));
  match(reply, isLarge ? /<routes>\d{6,}</ : /<routes>[1-9]/);
}

export const SHAPES = {
  'one-set': {
    title: 'All entries in one set',
    sizes: [1000, 1_000_000],
    load: (size) => configuration(size, { sets: 1 })[0],
    change: (n, size) => change(n, size, 1),
  },
  openconfig: {
    title: 'Entries in the OpenConfig tree',
    sizes: [1000, 1_000_000],
    load: (size) =>
      openconfig(setsOf(size, SETS, ocSet, ocEntry).join(''), policiesOf(SETS, ocPolicy, ocStatement)),
    change: ocChange,
  },
  insert: {
    title: 'Statements in one policy, each with its own set: insert in the middle',
    sizes: [500, 50_000],
    load: longPolicy,
    change: insertion,
  },
  'delete-set': {
    title: 'Statements in one policy, each with its own set: delete a set and its statement',
    sizes: [500, 50_000],
    load: longPolicy,
    change: deletion,
  },
  'call-chain': {
    title: 'Policies in one call-policy chain: add a call in the middle',
    sizes: [100, 10_000],
    load: callChain,
    change: newCall,
  },
  sr: {
    title: 'Dynamic SR policies: add one',
    sizes: [100, 10_000],
    load: (size) => ring() + srPolicies(repeat(size, (i) => srPolicy(i, DYNAMIC_PATH))),
    change: newSrPolicy,
  },
  'route-table': {
    title: 'Entries, with a few routes attached and with a full table',
    sizes: [1000, 100_000],
    routesDir: 'data/mrt',
    load: withTable,
    ready: awaitCount,
    change,
  },
};
