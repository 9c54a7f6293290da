import { describe, expect, it } from 'vitest';
import { createPolicyApplication } from '../../../routing/policy/application.js';
import { formatPath } from '../../../yang/data/path.js';
import { configure } from '../../support/configure.js';
import { errorsOf } from '../../support/data.js';
import {
  ACCEPT,
  contexts,
  ietf,
  OC_ACCEPT,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
  REJECT,
  xml,
} from '../../support/policy.js';

const CONFIG = ietf({
  sets: prefixSets(prefixSet('secret', 'ipv4', '10.0.0.0/8 8 24')),
  policies: {
    p: [{ conditions: { 'call-policy': 'inner' }, actions: { 'set-tag': '01:00:00:00:00', ...ACCEPT } }],
    inner: [{ conditions: { 'match-prefix-set': { 'prefix-set': 'secret' } }, actions: ACCEPT }],
    open: [{ actions: ACCEPT }],
  },
});

const empty = Policies.with();
const open = (text = CONFIG, options = {}) => configure([createPolicyApplication()], text, options);

describe('evaluate-route', () => {
  it('gives a result for each route, in order', async () => {
    const server = await open();
    const route = [
      { prefix: '10.1.0.0/16', community: 'no-export', protocol: 'rt:static' },
      { prefix: '::/0' },
    ];
    const { result } = await server.rpc('evaluate-route', xml({ policy: 'p', trace: false, route }));
    expect(result).toEqual([
      {
        disposition: 'accept-route',
        policy: 'p',
        statement: '1',
        modified: true,
        route: {
          prefix: '10.1.0.0/16',
          protocol: 'static',
          tag: ['01:00:00:00:00'],
          community: ['65535:65281'],
        },
      },
      { disposition: 'reject-route', modified: false, route: { prefix: '::/0' } },
    ]);
  });

  it('reads the candidate or running, and running again after a restart', async () => {
    const server = await open();
    await server.edit(ietf({ policies: { open: [{ actions: REJECT }] } }), 'candidate');
    const disposition = async (datastore?) => {
      const parameters = xml({ datastore, policy: 'open', route: { prefix: '10.0.0.0/8' } });
      return (await server.rpc('evaluate-route', parameters)).result[0].disposition;
    };
    expect([await disposition('candidate'), await disposition()]).toEqual(['reject-route', 'accept-route']);
    await server.restart();
    expect(await disposition('running')).toBe('accept-route');
  });

  it('finds the model by the names, and asks for it only when both trees have them', () => {
    const policies = empty
      .edit(ietf({ policies: { both: [{ actions: REJECT }], 'ietf-only': [] } }))
      .edit(openconfig({ policies: { both: [{ actions: OC_ACCEPT }], 'oc-only': [] } }));
    expect(policies.accepts({}, { policy: ['oc-only', 'both'] })).toBe(true);
    expect(policies.accepts({}, { policy: 'both', model: 'ietf' })).toBe(false);
    expect(() => policies.accepts({}, { policy: 'both' })).toThrow('say which model you mean');
    expect(() => policies.accepts({}, { policy: ['oc-only', 'ietf-only'] })).toThrow(
      'must be all in the IETF tree or',
    );
    expect(() => policies.accepts({}, { policy: 'oc-only', model: 'ietf' })).toThrow(
      '"oc-only" in the IETF tree.',
    );
    expect(() => policies.accepts({}, { policy: 'btoh' })).toThrow(
      'no policy named "btoh". Did you mean "both"?',
    );
  });

  it("runs a context's chains, with its default and what it knows of the router", () => {
    const prepend = { 'bgp-actions': { 'set-as-path-prepend': { 'repeat-n': 1 } } };
    const applied = { 'export-policy': 'p', 'default-export-policy': 'accept-route' };
    const policies = empty.edit(
      ietf({ policies: { p: [{ actions: prepend }] } }) +
        openconfig({ policies: { p: [{ actions: OC_ACCEPT }] } }) +
        contexts(
          { name: 'a', 'local-as': 64500, ietf: { 'apply-policy': applied } },
          { name: 'b', openconfig: { 'apply-policy': { config: { 'import-policy': 'p' } } } },
        ),
    );
    const run = (parameters) => policies.result({}, { policy: [], ...parameters });
    expect(run({ context: 'a', direction: 'export' })).toMatchObject({
      modified: true,
      route: { 'as-path': '64500' },
    });
    expect(run({ context: 'a', direction: 'export', 'local-as': 1 }).route['as-path']).toBe('1');
    expect(run({ context: 'a', direction: 'import' }).disposition).toBe('reject-route');
    expect(run({ context: 'b' })).toMatchObject({ disposition: 'accept-route', policy: 'p' });
    expect(() => run({ context: 'c' })).toThrow('There is no policy context named "c".');
  });

  it('lists every malformed route', () => {
    const route = [
      { prefix: '10.0.0.0/8', protocol: 'bpg' },
      { prefix: '11.0.0.0/8', 'as-path': '1 x' },
    ];
    expect(errorsOf(() => empty.evaluate({ route })).map(({ message }) => message)).toEqual([
      'Route 1 (10.0.0.0/8): "bpg" is not a known protocol. Did you mean "bgp"?',
      'Route 2 (11.0.0.0/8): "x" is not an AS number, which is a number from 0 to 4294967295.',
    ]);
  });
});

describe('evaluate-route for a user who may not read everything', () => {
  const policies = empty.edit(
    CONFIG + contexts({ name: 'edge', ietf: { 'apply-policy': { 'import-policy': 'p' } } }),
  );
  const hiding = (part) => ({
    permits: (_, path) => !formatPath(path).includes(part),
    permitsSubtree: () => false,
  });
  const errors = (part, parameters) =>
    errorsOf(() => policies.evaluate({ ...parameters, route: { prefix: '10.0.0.0/8' } }, hiding(part)));

  it.each(["[name='inner']", "[name='secret']", 'prefix-list', 'set-tag'])(
    'is denied if %s is hidden',
    (part) => {
      const message =
        'You may not read every policy and set that this chain uses, so you may not evaluate routes with it.';
      expect(errors(part, { policy: 'p' })).toEqual([{ tag: 'access-denied', message }]);
      expect(errors(part, { context: 'edge' })).toEqual([{ tag: 'access-denied', message }]);
      expect(errors(part, { policy: 'open' })).toEqual([]);
    },
  );

  it('neither confirms nor suggests a hidden name', () => {
    expect(errors("[name='inner']", { policy: 'inner' })[0].message).toBe(
      'There is no policy named "inner".',
    );
    expect(errors("[name='inner']", { policy: 'inne' })[0].message).toBe('There is no policy named "inne".');
    expect(errors("[name='edge']", { context: 'edge' })[0].message).toBe(
      'There is no policy context named "edge".',
    );
    expect(errors('import-policy', { context: 'edge' })[0].tag).toBe('access-denied');
  });
});

describe('state', () => {
  it('says that conditions match modified attributes', async () => {
    expect(await (await open('')).state('//ietf-routing-policy:match-modified-attributes')).toEqual({
      'ietf-routing-policy:routing-policy': { 'policy-definitions': { 'match-modified-attributes': true } },
    });
  });

  it('can be read under the 2018 draft, which has no such leaf', async () => {
    const modules = [{ name: 'ietf-routing-policy', revision: '2018-06-25' }];
    const server = await open(ietf({ policies: { p: [] } }), { modules });
    expect((await server.state())['ietf-routing-policy:routing-policy']).toEqual({
      'policy-definitions': { 'policy-definition': [{ name: 'p' }] },
    });
  });

  it('has advice that follows each commit', async () => {
    const server = await open(ietf({ policies: { p: [{ actions: ACCEPT }] } }));
    const message = 'The policy "p" is neither applied nor called.';
    expect(await server.state('/signalbox-policy:policy-advice')).toEqual({
      'signalbox-policy:policy-advice': {
        advice: [{ kind: 'unused-policy', model: 'ietf', policy: 'p', message }],
      },
    });
    await server.edit(contexts({ name: 'edge', ietf: { 'apply-policy': { 'import-policy': 'p' } } }));
    expect(await server.state('/signalbox-policy:policy-advice')).toEqual({});
  });
});
