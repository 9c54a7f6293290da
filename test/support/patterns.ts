// Policy whose patterns are short to write, and large or slow once compiled.
import { ACCEPT, bgpSet, ietf } from './policy.js';

/** Each is thousands of nodes of an automaton. */
export const largePatterns = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => `(.{100}){20} ${from + i}`);

export const pathSet = (members, name = 's') =>
  ietf({ sets: { 'bgp-defined-sets': bgpSet('as-path', name, ...members) } });

/** The policy "p" accepts what the set "s" matches. */
export const matchingPaths = (members, option = 'any') =>
  pathSet(members) +
  ietf({
    policies: {
      p: [
        {
          conditions: {
            'bgp-conditions': { 'match-as-path-set': { 'as-path-set': 's', 'match-set-options': option } },
          },
          actions: ACCEPT,
        },
      ],
    },
  });
