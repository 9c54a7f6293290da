// Routing policy written as plain objects, and taken through the real XML reader, rules and operation.

import { Job } from '../../base/job.js';
import { runToEnd } from '../../base/work.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { Pipeline } from '../../datastore/pipeline.js';
import { evaluateRoute } from '../../routing/policy/adapter/evaluate-route.js';
import { createPolicyApplication } from '../../routing/policy/application.js';
import { createAnalyser } from '../../routing/proof/index.js';
import { loadSchema } from '../../yang/compiler/load.js';
import { Cursor } from '../../yang/data/cursor.js';
import { treeOf } from '../../yang/data/edit.js';
import { EMPTY_NODE } from '../../yang/data/node.js';
import { escapeText } from '../../yang/xml/escape.js';
import { edited, errorsOf, fragmentsOf } from './data.js';

const IETF = 'urn:ietf:params:xml:ns:yang:';
const OPENCONFIG = 'http://openconfig.net/yang/';

/** An array repeats its element, `null` makes an empty one, and `@name` is an attribute. */
export function xml(content, bgpNamespace = '') {
  if (content === null || typeof content !== 'object') return escapeText(String(content ?? ''));
  const element = (name, value) => {
    const attributes = Object.entries(value && typeof value === 'object' ? value : {})
      .filter(([key]) => key.startsWith('@'))
      .map(([key, text]) => ` ${key.slice(1)}="${text}"`);
    if (name.startsWith('bgp-')) attributes.push(` xmlns="${bgpNamespace}"`);
    return `<${name}${attributes.join('')}>${xml(value, bgpNamespace)}</${name}>`;
  };
  return Object.entries(content)
    .filter(([name, value]) => value !== undefined && !name.startsWith('@'))
    .flatMap(([name, value]) => [value].flat().map((item) => element(name, item)))
    .join('');
}

export const DELETE = { '@nc:operation': 'delete' };
export const ACCEPT = { 'policy-result': 'accept-route' };
export const REJECT = { 'policy-result': 'reject-route' };
export const OC_ACCEPT = { config: { 'policy-result': 'ACCEPT_ROUTE' } };

/** For an element of signalbox-policy inside another module's. */
export const OURS = { '@xmlns': 'urn:signalbox:signalbox-policy' };
export const matchRpki = (...state) => ({ 'match-rpki': { ...OURS, state } });

/** A statement without a name is named by its position, from 1. */
function tree({ sets, policies = {} }, namespace, bgpNamespace, named) {
  const definitions = Object.entries(policies).map(([name, body]) => ({
    ...named(name),
    ...(Array.isArray(body)
      ? {
          statements: {
            statement: body.map(({ name, ...rest }, i) => ({ ...named(name ?? i + 1), ...rest })),
          },
        }
      : body),
  }));
  const content = { 'defined-sets': sets, 'policy-definitions': { 'policy-definition': definitions } };
  return xml({ 'routing-policy': { '@xmlns': namespace, ...content } }, bgpNamespace);
}

/** An OpenConfig list entry: its keys, and the same again in `config`. */
export const keyed = (keys, config = {}) => ({ ...keys, config: { ...keys, ...config } });

export const ietf = (parts) =>
  tree(parts, `${IETF}ietf-routing-policy`, `${IETF}ietf-bgp-policy`, (name) => ({ name }));

export const openconfig = (parts) =>
  tree(parts, `${OPENCONFIG}routing-policy`, `${OPENCONFIG}bgp-policy`, (name) => keyed({ name }));

/** From `10.0.0.0/8 8 24`. */
function prefixEntry(text) {
  const [prefix, lower, upper] = text.split(' ');
  return { 'ip-prefix': prefix, 'mask-length-lower': lower, 'mask-length-upper': upper };
}

export const prefixSet = (name, mode, ...entries) => ({
  name,
  mode,
  prefixes: {
    'prefix-list': entries.map((entry) => (typeof entry === 'string' ? prefixEntry(entry) : entry)),
  },
});

/** From `10.0.0.0/8 8..24`. */
export function ocPrefixSet(name, mode, ...entries) {
  const prefix = entries
    .map((entry) => entry.split(' '))
    .map(([address, range]) => keyed({ 'ip-prefix': address, 'masklength-range': range }));
  return { ...keyed({ name }, { mode }), prefixes: { prefix } };
}

export const prefixSets = (...sets) => ({ 'prefix-sets': { 'prefix-set': sets } });

/** `bgpSet('community', 'c', '1:1')`, to be spread into `bgp-defined-sets`. */
export const bgpSet = (kind, name, ...members) => ({
  [`${kind}-sets`]: { [`${kind}-set`]: { name, [kind === 'next-hop' ? kind : 'member']: members } },
});

export function ocBgpSet(kind, name, members, option?) {
  const leaf = kind === 'as-path' ? 'as-path-set-member' : `${kind}-member`;
  const set = keyed({ [`${kind}-set-name`]: name }, { [leaf]: members, 'match-set-options': option });
  return { [`${kind}-sets`]: { [`${kind}-set`]: set } };
}

export const contexts = (...context) =>
  xml({ 'policy-contexts': { '@xmlns': 'urn:signalbox:signalbox-policy', context } });

/** A valid configuration without a store. An edit gives another, and leaves this one as it is. */
export class Policies {
  static with({ modules = [], ...options } = {}) {
    const application = createPolicyApplication({ analyse: createAnalyser() });
    const schema = loadSchema({ modules: [...application.modules, ...modules], ...options });
    return new Policies(application, new Pipeline(schema, [application]), undefined).edit('');
  }

  constructor(
    readonly application,
    readonly pipeline,
    readonly prepared,
  ) {}

  get schema() {
    return this.pipeline.schema;
  }

  get state() {
    return this.prepared.stateOf(this.application);
  }

  commit(tree) {
    return new Policies(
      this.application,
      this.pipeline,
      runToEnd(this.pipeline.prepare(this.prepared, tree)),
    );
  }

  edit(text) {
    return this.commit(edited(this.schema, this.prepared?.tree ?? EMPTY_NODE, text));
  }

  errors(text) {
    return errorsOf(() => this.edit(text));
  }

  advice() {
    return this.application.advise(this.state, new Job());
  }

  /** The results of evaluate-route. */
  evaluate(parameters, access = FULL_ACCESS, vrps = this.state.vrps) {
    const { input } = this.schema.operations.find(({ name }) => name === 'evaluate-route');
    const { root } = this.prepared;
    const cursor = new Cursor(input, treeOf(input, fragmentsOf(input, xml(parameters))), root, root.tree);
    return runToEnd(evaluateRoute(cursor, { ...this.state, vrps }, access)).result;
  }

  /** The result of policy `p` for one route. */
  result(route = {}, parameters = {}) {
    return this.evaluate({ policy: 'p', ...parameters, route: { prefix: '10.0.0.0/8', ...route } })[0];
  }

  accepts(route = {}, parameters = {}) {
    return this.result(route, parameters).disposition === 'accept-route';
  }
}
