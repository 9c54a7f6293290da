// Choices in words.
import { shortened } from '../../base/index.js';
import type { Basis, Choice, Obstacle } from './choice.js';
import type { Clause } from './model.js';
import type { Selection, Verdict } from './selection.js';

export const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  disabled: 'Its interface is not enabled.',
  'configured-down': 'It is down.',
  'sr-policy-down': 'The SR policy that backs it is down.',
  bound: 'A binding has reserved it.',
  'not-te': 'It is not a cr-lsp, and only those can be bound.',
  'other-destination': 'It does not end at the next hop, and ignoreDestinationCheck is not set.',
};

const BASES: Readonly<Record<Basis, string>> = {
  'no-policy': 'No tunnel policy applies',
  'no-mode': 'The policy has no mode',
  sequence: 'The policy has a selection sequence',
  'nothing-designated': 'The policy binds no tunnel to this next hop',
  designated: 'The policy binds tunnels to this next hop',
  'down-switch': 'No bound tunnel is available, and downSwitch is set',
  'no-down-switch': 'No bound tunnel is available, and downSwitch is not set',
};

export function describeChoice({ basis, search, tunnels }: Choice): string {
  const names = tunnels.map(({ name }) => `"${shortened(name)}"`).join(', ');
  const result = names ? `chose ${names}` : 'chose no tunnel';
  if (!search) return `${BASES[basis]}: ${result}.`;
  const wanted = search.most === 1 ? 'one tunnel' : `up to ${search.most} tunnels`;
  const sought = search.types.length > 0 ? `${wanted} of type ${search.types.join(', then ')}` : 'no type';
  return `${BASES[basis]}: looked for ${sought}, and ${result}.`;
}

export function describeClause(clause: Clause): string {
  switch (clause.kind) {
    case 'prefix-set':
      return `IPv${clause.family} prefix set "${shortened(clause.name)}"`;
    case 'acl':
      return `ACL "${shortened(clause.name)}"`;
    case 'rd-filter':
      return `RD filter ${clause.index}`;
  }
}

function describeVerdict({ selector, node }: Verdict): string {
  if (!node) return `No node of selector "${shortened(selector.name)}" matches, so the route is refused.`;
  const subject = `Node ${node.sequence} of selector "${shortened(selector.name)}"`;
  if (!node.permit) return `${subject} denies the route.`;
  return `${subject} ${node.policy === undefined ? 'permits the route' : `applies policy "${shortened(node.policy)}"`}.`;
}

export function describeSelection({ verdict, choice }: Selection): string {
  return [verdict && describeVerdict(verdict), choice && describeChoice(choice)].filter(Boolean).join(' ');
}
