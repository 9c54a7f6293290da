// RFC 7950 §9.2 and §9.3.

import { alternatives, quoted } from '../../base/index.js';
import type { Bounds, TypeOfKind } from '../schema/model.js';
import { InvalidValue } from './invalid-value.js';

type NumericType = TypeOfKind<'integer' | 'decimal64'>;

/** Longer than any number in range, leading zeros aside. */
const MOST_DIGITS = 40;

export function isWithin(value: number | bigint, { intervals }: Bounds): boolean {
  for (const [min, max] of intervals) if (value >= min && value <= max) return true;
  return false;
}

export function describeBounds({ intervals }: Bounds, format: (bound: bigint) => string = String): string {
  return alternatives(
    intervals.map(([min, max]) => (min === max ? format(min) : `${format(min)}..${format(max)}`)),
  );
}

function formatDecimal(scaled: bigint, fractionDigits: number): string {
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(fractionDigits + 1, '0');
  const fraction = digits.slice(-fractionDigits).replace(/0+$/, '') || '0';
  return `${scaled < 0n ? '-' : ''}${digits.slice(0, -fractionDigits)}.${fraction}`;
}

export function describeRange(type: NumericType): string {
  if (type.kind === 'integer') return describeBounds(type.range);
  return describeBounds(type.range, (bound) => formatDecimal(bound, type.fractionDigits));
}

/** RFC 7951 §6.1. */
export function isJsonNumber(type: NumericType): boolean {
  return type.kind === 'integer' && type.name !== 'int64' && type.name !== 'uint64';
}

function outOfRange(type: NumericType, text: string): InvalidValue {
  return new InvalidValue(() => `${quoted(text)} is outside the range ${describeRange(type)}.`, type.range);
}

function toBigInt(sign: string, digits: string): bigint {
  const magnitude = BigInt(
    digits.length > MOST_DIGITS ? digits.replace(/^0+(?=.)/, '').slice(0, MOST_DIGITS) : digits,
  );
  return sign === '-' ? -magnitude : magnitude;
}

/** The common case, read without a regular expression. Negative if the text is anything else. */
function shortNatural(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

function readInteger(text: string, inModule: boolean): bigint | undefined {
  const syntax = inModule ? /^([+-]?)(0x[\da-fA-F]+|0[0-7]*|[1-9]\d*)$/ : /^([+-]?)(\d+)$/;
  const [, sign = '', digits] = syntax.exec(text) ?? [];
  if (digits === undefined) return undefined;
  return toBigInt(sign, inModule ? digits.replace(/^0(?=\d)/, '0o') : digits);
}

function parseInteger(
  type: TypeOfKind<'integer'>,
  text: string,
  inModule: boolean,
): number | string | InvalidValue {
  const value = readInteger(text, inModule);
  if (value === undefined) {
    return new InvalidValue(() => `${quoted(text)} is not an integer in ${describeRange(type)}.`);
  }
  if (!isWithin(value, type.range)) return outOfRange(type, text);
  return isJsonNumber(type) ? Number(value) : String(value);
}

export function integerParser(
  type: TypeOfKind<'integer'>,
): (text: string, scope: { readonly inModule?: boolean | undefined }) => number | string | InvalidValue {
  // Comparing with a bigint is slow. A bound that is rounded here lies beyond every short natural.
  const intervals = type.range.intervals.map(([min, max]) => ({ min: Number(min), max: Number(max) }));
  const isNumber = isJsonNumber(type);
  return (text, { inModule = false }) => {
    const short = inModule ? -1 : shortNatural(text);
    if (short < 0) return parseInteger(type, text, inModule);
    for (const { min, max } of intervals)
      if (short >= min && short <= max) return isNumber ? short : String(short);
    return outOfRange(type, text);
  };
}

export function parseDecimal(type: TypeOfKind<'decimal64'>, text: string): string | InvalidValue {
  const { fractionDigits } = type;
  const [, sign = '', whole, fraction = ''] = /^([+-]?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return new InvalidValue(() => `${quoted(text)} is not a decimal number.`);
  if (/[^0]/.test(fraction.slice(fractionDigits))) {
    return new InvalidValue(() => `${quoted(text)} has more than ${fractionDigits} digits after the point.`);
  }
  const scaled = toBigInt(sign, whole + fraction.slice(0, fractionDigits).padEnd(fractionDigits, '0'));
  return isWithin(scaled, type.range) ? formatDecimal(scaled, fractionDigits) : outOfRange(type, text);
}
