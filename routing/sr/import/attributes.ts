import type { Report } from '../../../yang/data/errors.js';
import type { Position } from '../../../yang/text/position.js';
import { quoted } from '../../../yang/text/wording.js';
import type { SourceElement } from './source.js';

export interface Attribute {
  /** As the file spells it. */
  readonly name: string;
  readonly text: string;
  readonly position: Position | undefined;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** NaN for what is not a decimal number. */
export function decimal(text: string): number {
  return DECIMAL.test(text) ? Number(text) : Number.NaN;
}

export function rejectValue({ name, text, position }: Attribute, problem: string, report: Report): undefined {
  report({ tag: 'invalid-value', message: `The ${name} ${quoted(text)} ${problem}.`, position });
}

/** Looks up the attributes of nodes, or of edges, and knows which were never used. */
export class AttributeReader {
  private readonly used = new Set<string>();

  /** The first of `names` that has a value. They are in lower case, and match whatever the case and the separators. */
  find({ attributes, position }: SourceElement, names: readonly string[]): Attribute | undefined {
    for (const wanted of names) {
      for (const [name, value] of attributes) {
        const text = value.trim();
        if (text === '' || name.toLowerCase().replace(/[-_\s]/g, '') !== wanted) continue;
        this.used.add(name);
        return { name, text, position };
      }
    }
    return undefined;
  }

  unused(elements: readonly SourceElement[]): string[] {
    const names = new Set<string>();
    for (const { attributes } of elements) {
      for (const [name, value] of attributes)
        if (value.trim() !== '' && !this.used.has(name)) names.add(name);
    }
    return [...names];
  }
}
