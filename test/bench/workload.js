// RFC 9067 configuration: `size` /24 entries dealt over 100 prefix sets, and 100 policies of 10 statements.
import { deepStrictEqual } from 'node:assert/strict';
import { getConfig } from './client.js';

const NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-routing-policy';
const POLICIES = 100;
const STATEMENTS = 10;
export const SETS = 100;
export const DELETE = ' nc:operation="delete"';

export const repeat = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join('');

/** Any `i` gives a number below `size`, and neighbours give distant ones. */
export const scattered = (i, size) => ((i + 1) * 2654435761) % size;

export const networkOf = (i) => `${1 + (i >> 16)}.${(i >> 8) & 255}.${i & 255}.0`;

export const routingPolicy = (sets, policies) =>
  `<routing-policy xmlns="${NAMESPACE}">${
    sets ? `<defined-sets><prefix-sets>${sets}</prefix-sets></defined-sets>` : ''
  }${policies ? `<policy-definitions>${policies}</policy-definitions>` : ''}</routing-policy>`;

export const prefixSet = (name, entries, attributes = '') =>
  `<prefix-set${attributes}><name>${name}</name><mode>ipv4</mode>${entries && `<prefixes>${entries}</prefixes>`}</prefix-set>`;

export const entry = (i, length = 24, attributes = '') =>
  `<prefix-list${attributes}><ip-prefix>${networkOf(i)}/${length}</ip-prefix>` +
  `<mask-length-lower>${length}</mask-length-lower><mask-length-upper>32</mask-length-upper></prefix-list>`;

export const policy = (name, statements) =>
  `<policy-definition><name>${name}</name><statements>${statements}</statements></policy-definition>`;

export const statement = (name, conditions, attributes = '') =>
  `<statement${attributes}><name>${name}</name><conditions>${conditions}</conditions>` +
  '<actions><policy-result>accept-route</policy-result></actions></statement>';

export const matching = (set) => `<match-prefix-set><prefix-set>${set}</prefix-set></match-prefix-set>`;

/** The sets of a workload, each written by `write(name, entries)`, with its entries by `writeEntry(i)`. */
export function setsOf(size, sets, write = prefixSet, writeEntry = entry) {
  return Array.from({ length: sets }, (_, set) =>
    write(
      `set-${set}`,
      repeat(Math.ceil((size - set) / sets), (i) => writeEntry(i * sets + set)),
    ),
  );
}

/** The policies of a workload, with each statement written by `writeStatement(name, setName)`. */
export function policiesOf(
  sets,
  write = policy,
  writeStatement = (name, set) => statement(name, matching(set)),
) {
  return repeat(POLICIES, (p) =>
    write(
      `policy-${p}`,
      repeat(STATEMENTS, (s) => writeStatement(`statement-${s}`, `set-${(p * STATEMENTS + s) % sets}`)),
    ),
  );
}

/** The whole configuration, in as few parts as keep each to `batch` entries. A set is never split. */
export function configuration(size, { sets = SETS, batch = size } = {}) {
  const left = setsOf(size, sets);
  const parts = [];
  while (left.length > 0) {
    const taken = left.splice(0, Math.max(1, Math.floor((sets * batch) / size)));
    parts.push(routingPolicy(taken.join(''), left.length === 0 && policiesOf(sets)));
  }
  return parts;
}

export const WIPE = `<routing-policy xmlns="${NAMESPACE}" nc:operation="remove"/>`;

/** The `n`th one-entry change: a /25 that sorts among the entries of a set, and the edit that takes it back. */
export function change(n, size, sets = SETS) {
  const i = scattered(n, size);
  const edit = (attributes) => routingPolicy(prefixSet(`set-${i % sets}`, entry(i, 25, attributes)));
  return { edit: edit(''), undo: edit(DELETE), shows: `${networkOf(i)}/25`, filter: edit('') };
}

/** Commits `count` changes, every other one of which takes back the one before. */
export async function commitMany(client, size, count) {
  for (let n = 0; n < count / 2; n++) {
    const { edit, undo } = change(n, size);
    await client.commit(edit);
    await client.commit(undo);
  }
}

export const subtree = (filter) => getConfig(`<filter type="subtree">${filter}</filter>`);

export const READ_ALL = subtree(`<routing-policy xmlns="${NAMESPACE}"/>`);

/** Requests for the entry `i` by its keys. */
export const READ_ENTRY = {
  subtree: (i) => subtree(routingPolicy(prefixSet(`set-${i % SETS}`, entry(i)))),
  xpath: (i) =>
    getConfig(
      `<filter type="xpath" xmlns:rt-pol="${NAMESPACE}" select="/rt-pol:routing-policy/rt-pol:defined-sets/rt-pol:prefix-sets` +
        `/rt-pol:prefix-set[rt-pol:name='set-${i % SETS}'][rt-pol:mode='ipv4']/rt-pol:prefixes/rt-pol:prefix-list` +
        `[rt-pol:ip-prefix='${networkOf(i)}/24'][rt-pol:mask-length-lower='24'][rt-pol:mask-length-upper='32']"/>`,
    ),
};

export const prefixesIn = (reply) =>
  Array.from(reply.matchAll(/<ip-prefix>([^<]*)/g), ([, prefix]) => prefix);

export async function readEntry(client, i, filter = 'subtree') {
  deepStrictEqual(prefixesIn(await client.rpc(READ_ENTRY[filter](i))), [`${networkOf(i)}/24`]);
}

/** The reply must hold every entry once, no other, and every statement. */
export function checkWhole(reply, size) {
  const seen = new Uint8Array(size);
  let entries = 0;
  for (const [, a, b, c] of reply.matchAll(/<ip-prefix>(\d+)\.(\d+)\.(\d+)\.0\/24</g)) {
    seen[((a - 1) << 16) | (b << 8) | c] = 1;
    entries++;
  }
  deepStrictEqual(
    { entries, firstMissing: seen.indexOf(0), statements: reply.match(/<statement>/g)?.length },
    { entries: size, firstMissing: -1, statements: POLICIES * STATEMENTS },
  );
}
