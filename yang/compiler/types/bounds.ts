// The range and length restrictions (RFC 7950 §9.2.4, §9.4.4).
import type { Bounds, Restriction } from '../../schema/model.js';
import { argumentOf, label, type Report, type Statement } from '../../syntax/statement.js';

type Interval = readonly [bigint, bigint];

export function restrictionOf(statement: Statement): Restriction {
  return {
    errorMessage: argumentOf(statement, 'error-message'),
    errorAppTag: argumentOf(statement, 'error-app-tag'),
  };
}

export function integerBounds(bits: number, signed: boolean): Bounds {
  const count = 1n << BigInt(bits);
  const min = signed ? -count / 2n : 0n;
  return { intervals: [[min, min + count - 1n]], errorMessage: undefined, errorAppTag: undefined };
}

/** Gives `base` itself if the statement is faulty. */
export function narrow(base: Bounds, statement: Statement, fractionDigits: number, report: Report): Bounds {
  const intervals: Interval[] = [];
  for (const part of statement.argument.split('|').map((text) => text.trim())) {
    const interval = parseInterval(part, base, fractionDigits);
    const fault = typeof interval === 'string' ? interval : intervalFault(interval, intervals.at(-1), base);
    if (fault || typeof interval === 'string') {
      report(statement, `In the ${label(statement)}, "${part}" ${fault}.`);
      return base;
    }
    intervals.push(interval);
  }
  return { intervals, ...restrictionOf(statement) };
}

/** The interval, or what is wrong with its text. */
function parseInterval(part: string, base: Bounds, fractionDigits: number): Interval | string {
  const ends = part.split('..').map((end) => parseBoundary(end.trim(), base, fractionDigits));
  const [low, high] = [ends[0], ends.at(-1)];
  if (ends.length <= 2 && low !== undefined && high !== undefined) return [low, high];
  const number =
    fractionDigits > 0 ? `a number with at most ${fractionDigits} fraction digits` : 'an integer';
  return `is not ${number}, "min" or "max", nor two of them joined by ".."`;
}

function parseBoundary(text: string, { intervals }: Bounds, fractionDigits: number): bigint | undefined {
  if (text === 'min') return intervals[0]?.[0];
  if (text === 'max') return intervals.at(-1)?.[1];
  const [, whole, written] = /^([+-]?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined || (written !== undefined && fractionDigits === 0)) return undefined;
  const fraction = (written ?? '').replace(/(?<!0)0+$/, '');
  return fraction.length > fractionDigits ? undefined : BigInt(whole + fraction.padEnd(fractionDigits, '0'));
}

function intervalFault(
  [low, high]: Interval,
  previous: Interval | undefined,
  base: Bounds,
): string | undefined {
  if (low > high) return 'ends before it starts';
  if (previous && low <= previous[1]) return 'does not lie above the part before it';
  // Adjacent parts of the base leave no gap, so an interval may span them.
  let uncovered = low;
  for (const [from, to] of base.intervals) if (from <= uncovered && uncovered <= to) uncovered = to + 1n;
  return uncovered > high ? undefined : 'goes beyond what the base type allows';
}
