// XPath 1.0 §4.2 and §4.4.

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

export function numberFrom(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** As JavaScript prints it, but never with an exponent. */
export function numberText(value: number): string {
  const [mantissa = '', exponent] = String(value).split('e');
  if (exponent === undefined) return mantissa;
  const sign = value < 0 ? '-' : '';
  const digits = mantissa.replace(/\D/g, '');
  const shift = Number(exponent);
  return sign + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${digits}` : digits.padEnd(shift + 1, '0'));
}
