// ACLs and RD filters, which the draft names and does not define.
import { covers, type Prefix } from '../../yang/index.js';
import { canonicalRd } from '../routes/index.js';
import type { Filter } from './model.js';

export const ANY_RD = '*';

/** A route distinguisher, `administrator:*` or `*`. Undefined for any other text. */
export function canonicalRdPattern(text: string): string | undefined {
  if (text === ANY_RD) return text;
  try {
    return text.endsWith(':*') ? allOfAdministrator(canonicalRd(`${text.slice(0, -1)}0`)) : canonicalRd(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function allOfAdministrator(rd: string): string {
  return rd.replace(/:\d+$/, ':*');
}

/** The first rule that matches decides, and no match denies. */
function permits<Pattern>(
  filter: Filter<Pattern> | undefined,
  matches: (pattern: Pattern) => boolean,
): boolean {
  for (const { permit, pattern } of filter?.values() ?? []) if (matches(pattern)) return permit;
  return false;
}

export function aclPermits(acl: Filter<Prefix> | undefined, hostRoute: Prefix): boolean {
  return permits(acl, (prefix) => covers(prefix, hostRoute));
}

/** A pattern in place of `rd` stands for those of its route distinguishers that no narrower rule names. */
export function rdFilterPermits(filter: Filter<string> | undefined, rd: string): boolean {
  const matching = [rd, allOfAdministrator(rd), ANY_RD];
  return permits(filter, (pattern) => matching.includes(pattern));
}
