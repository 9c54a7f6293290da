// What a schema marks as secret. A report may be pasted where anyone can read it.

import { isMarked } from '../../service/index.js';
import type { PathStep, Type } from '../../yang/index.js';
import { hasExtension, membersOf } from '../../yang/index.js';

/** RFC 7317 guards a user's password only against writes, and OpenConfig tells some of its own by their type alone. */
const SECRET_TYPES = [
  'iana-crypt-hash:crypt-hash',
  'openconfig-aaa-types:crypt-password-type',
  'openconfig-types:routing-password',
];

function isSecretType(type: Type): boolean {
  return [type, ...membersOf(type)].some(
    (each) =>
      each.typedefs.some((name) => SECRET_TYPES.includes(name)) ||
      (each.kind === 'leafref' && isSecret(each.target)),
  );
}

function judge(node: PathStep['schema']): boolean {
  if (isMarked(node, 'default-deny-all')) return true;
  // A list's keys show in every path that leads through it.
  if (node.kind === 'list') return node.keys.some(isSecret);
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return false;
  return hasExtension(node, 'openconfig-extensions', 'openconfig-hashed-value') || isSecretType(node.type);
}

const verdicts = new WeakMap<object, boolean>();

export function isSecret(node: PathStep['schema']): boolean {
  const verdict = verdicts.get(node) ?? judge(node);
  verdicts.set(node, verdict);
  return verdict;
}
