// The random policies of test/support/random-policies.ts as BIRD's filters.
import { prefixText } from '../../support/random-policies.js';

const MAX = 4294967295;
const RESULTS = { accept: 1, reject: 2 };
const pair = (community) => `(${community.replace(':', ',')})`;
export const origin = (name) => `ORIGIN_${name.toUpperCase()}`;

function setTest(given, sets, test) {
  if (!given) return undefined;
  const tests = sets[given.set].map((member) => `(${test(member)})`);
  if (given.option === 'all') return ['true', ...tests].join(' && ');
  return `${given.option === 'invert' ? '!' : ''}(${['false', ...tests].join(' || ')})`;
}

/** In BIRD an absent MED compares as a number would, so it is tested for first. */
function conditions(s, { prefixSets, pathSets, communitySets }) {
  const compare = (given, value) =>
    given && `${value} ${{ eq: '=', le: '<=', ge: '>=' }[given.operator]} ${given.value}`;
  const inRange = (each) =>
    `net.type = NET_IP${each.family} && net ~ [ ${prefixText(each)}{${each.lower},${each.upper}} ]`;
  const all = [
    setTest(s.prefixes, prefixSets, inRange),
    setTest(s.paths, pathSets, ({ bird }) => `bgp_path ~ [= ${bird} =]`),
    setTest(s.communities, communitySets, ({ bird }) => `bgp_community ~ [ (${bird}) ]`),
    compare(s.pathLength, 'bgp_path.len'),
    compare(s.communityCount, 'bgp_community.len'),
    s.med !== undefined && `defined(bgp_med) && bgp_med = ${s.med}`,
    s.origin && `bgp_origin = ${origin(s.origin)}`,
  ];
  return ['true', ...all.filter(Boolean).map((each) => `(${each})`)].join(' && ');
}

/** BIRD's integers wrap. */
function medAction({ operation, value }) {
  const change = {
    set: `bgp_med = ${value};`,
    add: `if bgp_med > ${MAX - value} then bgp_med = ${MAX}; else bgp_med = bgp_med + ${value};`,
    subtract: `if bgp_med < ${value} then bgp_med = 0; else bgp_med = bgp_med - ${value};`,
  };
  return `if !defined(bgp_med) then bgp_med = 0; ${change[operation]}`;
}

function communityAction({ operation, inline, set }, { communitySets }) {
  if (set) return communitySets[set].map(({ bird }) => `bgp_community.delete([ (${bird}) ]);`).join(' ');
  const changes = inline.map(
    (each) => `bgp_community.${operation === 'remove' ? 'delete' : 'add'}(${pair(each)});`,
  );
  return `${operation === 'replace' ? 'bgp_community.empty;' : ''} ${changes.join(' ')}`;
}

function actions(s, given) {
  const all = [
    s.setLocalPref !== undefined && `bgp_local_pref = ${s.setLocalPref};`,
    s.setOrigin && `bgp_origin = ${origin(s.setOrigin)};`,
    s.setMed && medAction(s.setMed),
    s.prepend && `bgp_path.prepend(${s.prepend.asn});`.repeat(s.prepend.times),
    s.setCommunities && communityAction(s.setCommunities, given),
    s.result && `return ${RESULTS[s.result]};`,
  ];
  return all.filter(Boolean).join(' ');
}

/** The filter `F${id}`, which begins with the statements in `first`. A policy returns its result, or 0 off its end. */
export function filterOf(given, id, first = '') {
  const statement = (s) => {
    const body = `if ${conditions(s, given)} then { ${actions(s, given)} }`;
    const isTrue = given.fallback === 'accept' ? `!= ${RESULTS.reject}` : `= ${RESULTS.accept}`;
    return s.call ? `if ${s.call}_${id}() ${isTrue} then { ${body} }` : body;
  };
  const functions = Object.entries(given.policies)
    .reverse()
    .map(
      ([name, statements]) =>
        `function ${name}_${id}() { ${statements.map(statement).join('\n')} return 0; }`,
    );
  const chain = given.chain.map((name) => `case ${name}_${id}() { 1: accept; 2: reject; }`);
  return `${functions.join('\n')}\nfilter F${id} { ${first} ${chain.join(' ')} ${given.fallback}; }`;
}
