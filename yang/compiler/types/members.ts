// The enums of an enumeration and the bits of a bits type (RFC 7950 §9.6.4, §9.7.4).
import { all, argumentOf, label, type Statement } from '../../syntax/statement.js';
import type { Context } from '../context.js';

export interface Members {
  /** With those that if-feature removes, which a derived type may still name. */
  readonly declared: ReadonlyMap<string, number>;
  readonly enabled: ReadonlyMap<string, number>;
}

const NUMBERING = {
  enum: { keyword: 'value', max: 2 ** 31 - 1 },
  bit: { keyword: 'position', max: 2 ** 32 - 1 },
};

export function compileMembers(
  type: Statement,
  kind: 'enum' | 'bit',
  base: Members | undefined,
  context: Context,
): Members {
  const { keyword, max } = NUMBERING[kind];
  const declared = new Map<string, number>();
  const taken = new Set<number>();
  const enabled: [string, number][] = [];
  let highest: number | undefined;
  for (const member of all(type, kind)) {
    const name = member.argument;
    const inherited = base?.declared.get(name);
    const number = Number(argumentOf(member, keyword) ?? inherited ?? (highest ?? -1) + 1);
    const refuse = (fault: string): void => context.report(member, `The ${label(member)} ${fault}.`);
    if (declared.has(name)) refuse('is defined twice');
    else if (base && inherited === undefined) refuse('is not in the base type');
    else if (base && number !== inherited) refuse(`must keep the ${keyword} ${inherited} of the base type`);
    else if (taken.has(number)) refuse(`has the ${keyword} ${number}, which is taken`);
    else if (number > max) refuse(`needs a "${keyword}" statement, since the highest ${keyword} is taken`);
    declared.set(name, number);
    taken.add(number);
    highest = Math.max(highest ?? number, number);
    if (context.features.allow(member) && (!base || base.enabled.has(name))) enabled.push([name, number]);
  }
  // The canonical form lists bits by position.
  if (kind === 'bit') enabled.sort((a, b) => a[1] - b[1]);
  return { declared, enabled: new Map(enabled) };
}
