// Random changes of a random case, and what is observed of them in the lists of routes.
import { isDeepStrictEqual } from 'node:util';

export const pick = (list, n) => list[n % list.length];
const spliced = (list, n, remove, ...added) => list.toSpliced(n % (list.length + 1), remove, ...added);
const within = (part, change) => (c, donor, n) => {
  const name = pick(Object.keys(c[part]), n >> 4);
  return { ...c, [part]: { ...c[part], [name]: change(c[part][name], donor[part][name], n) } };
};
const oneMore = (list, donor, n) =>
  [...new Map([...list, ...donor.slice(0, 1)].map((each) => [JSON.stringify(each), each])).values()].slice(
    n % 2,
  );
const narrow = (statement, n) => ({
  ...statement,
  call: undefined,
  prefixes: { set: pick(['a', 'b', 'c'], n), option: 'any' },
});

/** Mostly small, since those are the changes for which few routes are evaluated. */
export const POLICY_CHANGES = [
  within('prefixSets', oneMore),
  within('prefixSets', oneMore),
  within('prefixSets', (_, donor) => donor),
  within('pathSets', oneMore),
  within('communitySets', oneMore),
  within('policies', (list, donor, n) => spliced(list, n, 1, ...donor.slice(0, n % 2))),
  within('policies', (list, donor, n) => [...list, ...donor.slice(0, 1).map((each) => narrow(each, n))]),
  within('policies', (list, _, n) =>
    list.map((each) => (each.prefixes ? { ...each, setLocalPref: n } : each)),
  ),
  within('policies', (list, _, n) => list.map((each) => narrow(each, n))),
  within('policies', (list) => list.toReversed()),
];

export const decision = ({ disposition = 'absent', policy, statement, 'bgp-rule': rule } = {}) =>
  [disposition, policy, statement, rule].join(' ');

/** By change and deciders: the ids of the routes. `seen` gives what counts of an accepted route. */
export function observedGroups(before, after, seen = ({ route }) => route) {
  const groups = new Map();
  for (const id of new Set([...after.keys(), ...before.keys()])) {
    const [was, is] = [before.get(id), after.get(id)];
    const [accepted, accepts] = [was, is].map((each) => each?.disposition === 'accept-route');
    if (accepted === accepts && (!accepts || isDeepStrictEqual(seen(was), seen(is)))) continue;
    const key = [
      accepted ? (accepts ? 'modified' : 'newly-rejected') : 'newly-accepted',
      decision(was),
      decision(is),
    ].join();
    groups.set(key, [...(groups.get(key) ?? []), id]);
  }
  return groups;
}
