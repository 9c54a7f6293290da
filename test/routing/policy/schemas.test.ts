import { describe, expect, it } from 'vitest';
import { ietf, Policies, prefixSet, prefixSets } from '../../support/policy.js';
import { OPENCONFIG_SELECTORS, tryEveryLeaf } from '../../support/policy-effects.js';
import { moduleText, sourcesOf } from '../../support/schema.js';

const bundled = Policies.with();
const draft = Policies.with({ modules: [{ name: 'ietf-routing-policy', revision: '2018-06-25' }] });

describe('every condition and action takes effect', () => {
  it('in RFC 9067 with the BGP model', () => {
    expect(tryEveryLeaf(bundled, 'ietf')).toEqual({ count: 77, withoutEffect: [] });
  });

  it('in the 2018 draft with the BGP model', () => {
    expect(tryEveryLeaf(draft, 'ietf')).toEqual({ count: 72, withoutEffect: [] });
  });

  it('in OpenConfig', () => {
    expect(tryEveryLeaf(bundled, 'openconfig')).toEqual({ count: 61, withoutEffect: OPENCONFIG_SELECTORS });
  });
});

describe("another module's condition", () => {
  const CONDITIONS =
    '/p:routing-policy/p:policy-definitions/p:policy-definition/p:statements/p:statement/p:conditions';
  const text = moduleText(
    'vendor',
    `import ietf-routing-policy { prefix p; }
     augment "${CONDITIONS}" { leaf stale { type empty; } }
     augment "${CONDITIONS}/p:match-interface" { leaf down { type empty; } }`,
  );
  const extended = Policies.with({ modules: [{ name: 'vendor' }], sources: sourcesOf(text) });

  it('is refused, at any depth, and never skipped', () => {
    const present = { '@xmlns': 'urn:vendor' };
    const conditions = { 'match-interface': { down: present }, stale: present };
    expect(
      extended.errors(ietf({ policies: { p: [{ conditions }] } })).map(({ message }) => message),
    ).toEqual([
      'policy-definition "p", statement "1", conditions/match-interface/down: Signalbox cannot evaluate vendor:down.',
      'policy-definition "p", statement "1", conditions/stale: Signalbox cannot evaluate vendor:stale.',
    ]);
  });

  it('is noticed by the walk over the schema', () => {
    expect(tryEveryLeaf(extended, 'ietf').withoutEffect).toEqual([
      'conditions/match-interface/down',
      'conditions/stale',
    ]);
  });
});

describe('the 2018 draft', () => {
  const sets = (mode) => prefixSets(prefixSet('s', mode, '0.0.0.0/0 0 0', '2001:db8::/32 32 48'));
  const statement = {
    conditions: { 'match-prefix-set': { 'prefix-set': 's' } },
    actions: { 'set-metric': 5, 'set-preference': 6, 'policy-result': 'accept-route' },
  };
  const text = (mode) =>
    ietf({ sets: sets(mode), policies: { p: [statement] } }).replaceAll('mask-length', 'masklength');

  it.each(['mixed', undefined])('takes both families in a set of mode %s', (mode) => {
    const policies = draft.edit(text(mode));
    expect(policies.result({ prefix: '0.0.0.0/0' }).route).toEqual({
      prefix: '0.0.0.0/0',
      metric: 5,
      preference: 6,
    });
    expect([policies.accepts({ prefix: '2001:db8::/48' }), policies.accepts()]).toEqual([true, false]);
  });

  it('refuses the other family otherwise', () => {
    expect(draft.errors(text('ipv6'))).toMatchObject([
      { message: expect.stringContaining('An IPv4 prefix cannot') },
    ]);
  });
});
