// One set, and a policy `p` that accepts what the set matches, in either tree.

import { runToEnd } from '../../base/work.js';
import { ACCEPT, ietf, keyed, OC_ACCEPT, openconfig, Policies } from './policy.js';

export const NO_POLICIES = Policies.with();

export const dialectLeaf = (dialect) =>
  `<dialect xmlns="urn:signalbox:signalbox-policy">${dialect}</dialect>`;

export function matchingSet(model, kind, members, { dialect = '', match = {} } = {}) {
  const [list, named] = [`${kind}-set`, { [`${kind}-set`]: 's', ...match }];
  const chosen = dialect ? { placeholder: null } : {};
  const leaf = kind === 'as-path' ? 'as-path-set-member' : `${kind}-member`;
  const [tree, set, condition, actions] =
    model === 'ietf'
      ? [ietf, { name: 's', member: members, ...chosen }, named, ACCEPT]
      : [
          openconfig,
          keyed({ [`${list}-name`]: 's' }, { [leaf]: members, ...chosen }),
          { config: named },
          OC_ACCEPT,
        ];
  return tree({
    sets: { 'bgp-defined-sets': { [`${list}s`]: { [list]: set } } },
    policies: { p: [{ conditions: { 'bgp-conditions': { [`match-${list}`]: condition } }, actions }] },
  }).replace('<placeholder></placeholder>', dialectLeaf(dialect));
}

export const withSet = (model, kind, members, options?) =>
  NO_POLICIES.edit(matchingSet(model, kind, members, options));

export const patternAdvice = ({ state }) =>
  runToEnd(state.advice.finish()).filter(({ kind }) => /pattern|dialect/.test(kind));
