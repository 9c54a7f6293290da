// Attributes as the values of signalbox-sr. A bad one is reported with its place, and then counts as absent.

import { printableName } from '../../../base/index.js';
import type { Report } from '../../../yang/index.js';
import {
  type Address,
  formatAddress,
  formatPrefix,
  parseAddress,
  parsePrefix,
  withoutHostBits,
} from '../../../yang/index.js';
import type { LabelRange } from '../topology/model.js';
import { type Attribute, type AttributeReader, decimal, rejectValue } from './attributes.js';
import type { SourceElement } from './source.js';

export const UINT32_MAX = 2 ** 32 - 1;
const MOST_RANGES = 100;

function isWhole(value: number, least: number, most: number): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}

/** A format without lists has them as text: with blanks, commas, semicolons or bars, or as Python prints them. */
export function listItems({ text, items }: Attribute): readonly string[] {
  if (items) return items;
  const bare = text.replace(/^[[({](.*)[\])}]$/s, '$1');
  return bare
    .split(/[,;|'"]/.test(bare) ? /[,;|]/ : /\s+/)
    .map((item) => item.trim().replace(/^(['"])(.*)\1$/s, '$2'))
    .filter((item) => item !== '');
}

/** Reads the attributes of one node, edge or graph. `names` are as for `AttributeReader.find`. */
export class ValueReader {
  constructor(
    private readonly element: SourceElement,
    private readonly attributes: AttributeReader,
    private readonly report: Report,
  ) {}

  find(...names: string[]): Attribute | undefined {
    return this.attributes.find(this.element, names);
  }

  reject(attribute: Attribute, problem: string): undefined {
    return rejectValue(attribute, problem, this.report);
  }

  wholeNumber(attribute: Attribute | undefined, least = 0, most = UINT32_MAX): number | undefined {
    if (!attribute) return undefined;
    const value = decimal(attribute.text);
    if (isWhole(value, least, most)) return value;
    return this.reject(attribute, `is not a whole number from ${least} to ${most}`);
  }

  wholeNumbers(attribute: Attribute | undefined): number[] {
    if (!attribute) return [];
    const values = listItems(attribute).flatMap((item) => item.split(/\s+/).map(decimal));
    if (values.every((value) => isWhole(value, 0, UINT32_MAX))) return [...new Set(values)];
    return this.reject(attribute, `is not a list of whole numbers up to ${UINT32_MAX}`) ?? [];
  }

  flag(attribute: Attribute | undefined): boolean | undefined {
    if (!attribute) return undefined;
    if (/^(true|yes|1)$/i.test(attribute.text)) return true;
    return /^(false|no|0)$/i.test(attribute.text) ? false : this.reject(attribute, 'is not true or false');
  }

  /** It may be written with the length of its subnet. */
  address(attribute: Attribute | undefined, family?: Address['family']): string | undefined {
    if (!attribute) return undefined;
    const address = parseAddress(attribute.text) ?? parsePrefix(attribute.text);
    if (address && address.family === (family ?? address.family)) return formatAddress(address);
    return this.reject(attribute, `is not an ${family ? `IPv${family}` : 'IP'} address`);
  }

  ipv6List(attribute: Attribute | undefined, kind: 'addresses' | 'prefixes'): string[] {
    if (!attribute) return [];
    const values = listItems(attribute).map((item) => {
      const prefix = parsePrefix(kind === 'prefixes' || item.includes('/') ? item : `${item}/128`);
      if (prefix?.family !== 6) return '';
      if (kind === 'prefixes') return formatPrefix(withoutHostBits(prefix));
      return prefix.length === 128 ? formatAddress(prefix) : '';
    });
    if (!values.includes('')) return [...new Set(values)];
    return this.reject(attribute, `is not a list of IPv6 ${kind}`) ?? [];
  }

  names(attribute: Attribute): string[] {
    const names = listItems(attribute);
    // What is left of an object or a nested list would otherwise pass for a name.
    if (/^\{.*:|^\[\.\.\.\]$/s.test(attribute.text))
      return this.reject(attribute, 'is not a list of names') ?? [];
    if (names.every((name) => printableName(name) === name && !/[\ufffe\uffff]/.test(name)))
      return [...new Set(names)];
    return this.reject(attribute, 'has an invisible character in it') ?? [];
  }

  /** `srgb` or `srlb`: as pairs of first and last label, or as a start with an end or a size. Empty for `none`. */
  block(name: 'srgb' | 'srlb'): LabelRange[] | undefined {
    const whole = this.find(name);
    if (!whole) return this.blockInParts(name);
    if (name === 'srlb' && /^none$/i.test(whole.text)) return [];
    const labels = whole.text
      .split(/(?:\.\.|[\s,;:|'"[\]()\u2013-])+/)
      .flatMap((part) => (part ? decimal(part) : []));
    const most = name === 'srgb' ? MOST_RANGES : 1;
    if (!isWhole(labels.length / 2, 1, most) || !labels.every(Number.isInteger)) {
      const form =
        name === 'srgb' ? 'label ranges, such as 16000..23999' : 'one label range, such as 15000..15999';
      return this.reject(whole, `is not ${form}`);
    }
    return labels.flatMap((first, at) => (at % 2 === 0 ? { first, last: labels[at + 1] ?? first } : []));
  }

  private blockInParts(name: string): LabelRange[] | undefined {
    const start = this.find(`${name}start`, `${name}base`);
    const end = this.find(`${name}end`);
    const extent = end ?? this.find(`${name}size`, `${name}range`);
    if (start && !extent) return this.reject(start, `needs a ${name}-end or a ${name}-size beside it`);
    if (extent && !start) return this.reject(extent, `needs a ${name}-start beside it`);
    const [first, second] = [this.wholeNumber(start), this.wholeNumber(extent, 1)];
    if (first === undefined || second === undefined) return undefined;
    return [{ first, last: end ? second : first + second - 1 }];
  }
}
