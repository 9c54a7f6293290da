import { describe, expect, it } from 'vitest';
import { setsNamedBy, statementsOf } from '../../../../routing/policy/model.js';
import { READERS } from '../../../../routing/policy/readers/models.js';
import { leavesRead } from '../../../../routing/policy/translate/leftovers.js';
import { descendantsOf, findDescendant, schemaPath } from '../../../../yang/schema/navigate.js';
import { treeFromJson } from '../../../support/codec.js';
import { OPENCONFIG_SELECTORS, tryEveryLeaf } from '../../../support/policy-effects.js';
import { DEFAULT, DRAFT, decisions, jsonOf, translated } from '../../../support/translation.js';

/** Without the sets and VLANs that policy `p` does not name, since they could be refused for their own sake. */
function pruned(policies, model) {
  const [statement] = statementsOf(policies.state.libraries[model].policies.get('p'));
  const named = setsNamedBy(statement).map(({ kind, name }) => `${kind}-set ${name}`);
  const needsVlan = statement.conditions.some(({ subinterface }) => subinterface);
  const json = JSON.parse(JSON.stringify(jsonOf(policies)), (key, value) => {
    if (key.endsWith(':encapsulation') && !needsVlan) return undefined;
    if (!key.endsWith('-set') || !Array.isArray(value)) return value;
    return value.filter((set) => named.includes(`${key} ${set.name ?? set[`${key}-name`]}`));
  });
  return policies.commit(treeFromJson(policies.schema, json));
}

/** Tries out every leaf on the translation, which must decide as its source does. */
function tryTranslated(empty, from, to) {
  const refused = new Set<string>();
  const wrap = (policies) => ({
    schema: policies.schema,
    edit: (text) => wrap(policies.edit(text)),
    evaluate(request, access, vrps) {
      let result: typeof policies;
      try {
        result = translated(pruned(policies, from), to);
      } catch (error) {
        for (const { path, message } of error.errors) {
          const names = path.map(({ schema }) => schema.name);
          expect(message).toContain(names.at(-1));
          if (names.includes('statement')) refused.add(names.slice(names.indexOf('statement') + 1).join('/'));
        }
        throw error;
      }
      expect(decisions(result, request, vrps)).toEqual(decisions(policies, request, vrps));
      return result.evaluate(request, access, vrps);
    },
  });
  const { withoutEffect } = tryEveryLeaf(wrap(empty), from);
  const isRefused = (leaf) => [...refused].some((node) => `${leaf}/`.startsWith(`${node}/`));
  return {
    lost: withoutEffect.filter((leaf) => !isRefused(leaf)),
    refused: [...refused].map((path) => path.split('/').at(-1)).sort(),
  };
}

describe('each condition and action takes effect once translated, or is refused by name', {
  timeout: 180_000,
}, () => {
  it('from RFC 9067 to OpenConfig', () => {
    expect(tryTranslated(DEFAULT, 'ietf', 'openconfig')).toMatchInlineSnapshot(`
      {
        "lost": [],
        "refused": [
          "local-pref",
          "match-afi-safi",
          "match-ext-community-set",
          "match-ipv6-ext-community-set",
          "match-next-hop-set",
          "match-route-type",
          "match-tag-set",
          "med",
          "set-application-tag",
          "set-ipv6-ext-community",
          "set-metric",
          "set-metric-type",
          "set-route-level",
          "set-route-preference",
          "source-protocol",
        ],
      }
    `);
  });

  it('from OpenConfig to RFC 9067', () => {
    const { lost, refused } = tryTranslated(DEFAULT, 'openconfig', 'ietf');
    expect(OPENCONFIG_SELECTORS).toEqual(expect.arrayContaining(lost));
    expect(refused).toMatchInlineSnapshot(`
      [
        "afi-safi-in",
        "match-interface",
        "set-aigp",
        "set-tag",
      ]
    `);
  });

  it('from the draft to RFC 9067', () => {
    expect(tryTranslated(DRAFT, 'ietf', 'ietf')).toEqual({ lost: [], refused: ['match-interface'] });
  });
});

it.each([
  ['RFC 9067', DEFAULT, 'ietf'],
  ['the draft', DRAFT, 'ietf'],
  ['OpenConfig', DEFAULT, 'openconfig'],
])('%s has no leaf that the translation does not know', (_, { schema }, model) => {
  const reader = READERS[model];
  const leaves = [...descendantsOf(findDescendant(schema, reader.root))].filter(
    (node) => node.config && 'type' in node,
  );
  const read = leavesRead(schema, reader);
  expect(leaves.length).toBeGreaterThan(70);
  expect(leaves.filter((leaf) => !read.has(leaf)).map(schemaPath)).toEqual([]);
});
