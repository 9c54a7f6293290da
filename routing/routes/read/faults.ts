// What can be wrong with a route that a peer sent, and what RFC 7606 §2 has the receiver do about it.
import { formatPrefix, type Prefix } from '../../../yang/index.js';
import type { WarningKind } from './tally.js';

export interface Fault extends WarningKind {
  /** With `discard`, the route stays without the attribute. With `note`, it stays as it is. */
  readonly action: 'note' | 'discard' | 'withdraw' | 'reset';
  /** As in "a malformed ORIGIN attribute (RFC 7606 §7.1)". */
  readonly what: string;
}

/** A table dump has no session to reset, so there a `reset` drops the route. */
const OUTCOMES = {
  note: 'kept despite',
  discard: 'kept without',
  withdraw: 'dropped for',
  reset: 'dropped for',
} as const;

export function defineFault(action: Fault['action'], cause: string, what: string): Fault {
  return { action, cause, what, unit: 'route', outcome: `${OUTCOMES[action]} ${what}` };
}

export function isFatal({ action }: Fault): boolean {
  return action === 'withdraw' || action === 'reset';
}

/** RFC 7606 §3(h): the strongest action counts. Weaker faults matter only to a route that stays. */
export function decisiveFaults(faults: readonly Fault[]): readonly Fault[] {
  const strongest = faults.find(({ action }) => action === 'reset') ?? faults.find(isFatal);
  return strongest ? [strongest] : [...new Set(faults)];
}

export function malformed(name: string, source: string, action: Fault['action'] = 'withdraw'): Fault {
  const cause = `malformed-${name.toLowerCase().replace(/[ _]/g, '-')}`;
  return defineFault(action, cause, `a malformed ${name} attribute (${source})`);
}

/** The attributes that the text formats have too. */
export const MALFORMED = {
  origin: malformed('ORIGIN', 'RFC 7606 §7.1'),
  asPath: malformed('AS_PATH', 'RFC 7606 §7.2'),
  nextHop: malformed('NEXT_HOP', 'RFC 7606 §7.3'),
  med: malformed('MULTI_EXIT_DISC', 'RFC 7606 §7.4'),
  localPref: malformed('LOCAL_PREF', 'RFC 7606 §7.5'),
  communities: malformed('COMMUNITIES', 'RFC 7606 §7.8'),
  extCommunities: malformed('EXTENDED COMMUNITIES', 'RFC 7606 §7.14'),
  ipv6ExtCommunities: malformed('IPv6 EXTENDED COMMUNITIES', 'RFC 7606 §7.15'),
  largeCommunities: malformed('LARGE_COMMUNITY', 'RFC 8092 §6'),
} as const;

export const MALFORMED_NLRI = defineFault('reset', 'malformed-nlri', 'a malformed prefix (RFC 7606 §5.3)');

export function describeRoute(prefix: Prefix, neighbor: string): string {
  return `${formatPrefix(prefix)} from ${neighbor}`;
}

/** Runs a parser, and gives undefined for what it finds malformed. */
export function unlessMalformed<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
