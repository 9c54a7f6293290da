// A running server: its hello, its YANG, its state, its log, and what it serves over HTTP.
import { DEMO } from './build.js';
import { Facts } from './facts.js';

/** Our own modules get a new revision when they grow. */
const revisionSetting = (module: string, revision?: string) =>
  revision && !module.startsWith('signalbox-') ? [`revision=${revision}`] : [];

const setting = (name: string, list: unknown[] = []) =>
  list.length > 0 ? [`${name}=${list.map((item) => String(item).replace(/[ ,]/g, encodeURIComponent))}`] : [];

function addCapabilities(capabilities: string[], facts: Facts) {
  for (const capability of capabilities) {
    const [uri, query] = capability.split('?');
    const { revision, deviations: _, ...rest } = Object.fromEntries(new URLSearchParams(query));
    const settings = Object.entries(rest).map(
      ([name, value]) => `${name}=${name.endsWith('-id') ? 'any' : value}`,
    );
    facts.at(uri, [...revisionSetting(rest.module ?? '', revision), ...settings].join(' '));
  }
}

function describeType(type): string[] {
  if (type.kind === 'leafref') return describeType(type.target.type);
  const flatten = (each) =>
    each.kind === 'leafref'
      ? flatten(each.target.type)
      : each.kind === 'union'
        ? each.members.flatMap(flatten)
        : [each];
  const members = flatten(type);
  const intervals = (bounds) => bounds?.intervals.map((interval) => interval.join('..'));
  const [low, high] = type.range?.intervals[0] ?? [];
  const isWhole = type.kind === 'integer' && high - low + 1n === 2n ** BigInt(/\d+/.exec(type.name)[0]);
  return [
    ...setting('type', [
      ...new Set(
        members.map(
          (each) => each.name ?? each.kind + (each.fractionDigits ? `.${each.fractionDigits}` : ''),
        ),
      ),
    ]),
    ...(type.kind === 'union' ? ['union'] : []),
    ...setting('range', isWhole ? [] : intervals(type.range)),
    ...setting('length', intervals(type.length)),
    ...setting(
      'names',
      members.flatMap((each) => [...((each.enums ?? each.bits)?.keys() ?? [])]),
    ),
    ...setting(
      'base',
      members.flatMap((each) => each.bases ?? []).map(({ id }) => id),
    ),
  ];
}

/** RFC 7950 §3. One that depends on a `when` or a case does not burden data that was valid before. */
function isMandatory(node) {
  if (node.whens.length > 0 || node.cases?.length > 0) return false;
  if (node.kind === 'container')
    return !node.presence && [...node.children, ...node.choices].some(isMandatory);
  return node.mandatory || node.minElements > 0;
}

function describeNode(node, isWritten: boolean) {
  const required = isWritten ? [...(node.children ?? []), ...(node.choices ?? [])] : [];
  return [
    node.kind,
    ...(node.config ? ['config'] : []),
    ...(node.presence ? ['presence'] : []),
    ...(node.userOrdered ? ['user-ordered'] : []),
    ...(node.keys?.length > 0 ? [`[${node.keys.map(({ name }) => name).join(' ')}]`] : []),
    ...(node.type ? describeType(node.type) : []),
    ...setting('default', node.defaults ?? (node.default === undefined ? [] : [node.default])),
    ...setting(
      'requires',
      required
        .filter((child) => child.config === (node.config ?? false) && isMandatory(child))
        .map(({ name }) => name),
    ),
  ].join(' ');
}

function addNodes(parent, facts: Facts, isInput = false) {
  const below = [parent.children, parent.operations, parent.notifications, parent.input, parent.output];
  for (const node of below.flat().filter(Boolean)) {
    const isParameters = node.kind === 'input' || node.kind === 'output';
    const name = isParameters
      ? node.kind
      : `${node.module === parent.module ? '' : `${node.module.name}:`}${node.name}`;
    const inInput = isInput || node.kind === 'input';
    addNodes(node, facts.at(name, describeNode(node, inInput || node.config)), inInput);
  }
}

/** Compiles the modules and features that the server's YANG library lists. */
async function addYang(client, loadSchema, facts: Facts, isWanted = (_module: string) => true) {
  const listed = (await client.get('/yang-library')).data['yang-library']['module-set'].module;
  const modules = listed.map(({ name, revision, feature = [] }) => ({
    name,
    revision,
    features: [feature].flat(),
  }));
  const schema = loadSchema({ modules, yangDirs: [] });
  for (const { name, revision, features } of modules.filter((each) => isWanted(each.name))) {
    const value = [
      schema.modules.get(name).namespace,
      ...revisionSetting(name, revision),
      ...setting('features', features),
    ];
    facts.at('modules').at(name, value.join(' '));
  }
  for (const { module, name } of schema.identities.values())
    if (module.implemented && isWanted(module.name)) facts.at('identities').at(module.name).at(name);
  const top = [...schema.children, ...schema.operations, ...schema.notifications];
  addNodes({ children: top.filter(({ module }) => isWanted(module.name)) }, facts.at('nodes'));
}

function addElements(data, facts: Facts) {
  for (const entry of [data].flat().filter((each) => typeof each === 'object'))
    for (const [name, content] of Object.entries(entry)) addElements(content, facts.at(name));
}

/** The other metrics of the process depend on the system and on the version of Node. */
const PORTABLE = /^(signalbox_|process_(cpu|resident|start)|nodejs_(heap_size|eventloop_lag_seconds|gc_))/;

async function addHttp(origin: string, facts: Facts) {
  for (const route of ['GET /health', 'HEAD /health', 'GET /metrics']) {
    const [method, path] = route.split(' ');
    const response = await fetch(origin + path, { method });
    const fact = facts.at(route, `${response.status} ${response.headers.get('content-type')?.split(';')[0]}`);
    const text = await response.text();
    for (const [, name, type] of text.matchAll(/^# TYPE (\S+) (\S+)/gm))
      if (PORTABLE.test(name)) fact.at(name, type);
    for (const [, name, labels] of text.matchAll(/^(signalbox_\w+)\{(.*)\}/gm))
      for (const [, label, value] of labels.matchAll(/(\w+)="(.*?)"/g)) fact.at(name).at(label).at(value);
  }
}

/** `loadSchema` is that of the same build. */
export async function readServer(build, loadSchema) {
  const facts = new Facts();
  const env = {
    SIGNALBOX_BOOT: 'startup',
    SIGNALBOX_METRICS_PORT: '0',
    SIGNALBOX_LIMIT: 'sessions=5,login-timeout=60s',
  };
  const server = await build.serve(['--load', ...DEMO], { env });
  const client = await server.connect();
  addCapabilities(client.capabilities, facts.at('hello'));
  await addYang(client, loadSchema, facts.at('YANG'));
  await client.edit(
    'running',
    '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><read-default>deny</read-default></nacm>',
  );
  await client.unlock('running');
  addElements((await client.getData('operational')).data, facts.at('elements of <operational>'));
  await addHttp(/http:\/\/127\.0\.0\.1:\d+/.exec(server.output.stdout)[0], facts.at('HTTP'));
  await client.close();
  facts.at('SIGTERM', `exit ${await server.stop()}`);
  for (const entry of server.output.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line)))
    facts.at('log').at(entry.msg).addShape(entry);

  const draft = 'ietf-routing-policy@2018-06-25';
  const other = await build.serve(['--module', draft]);
  await addYang(
    await other.connect(),
    loadSchema,
    facts.at(`YANG with ${draft}`),
    (name) => name === 'ietf-routing-policy',
  );
  await other.stop();
  return facts;
}
