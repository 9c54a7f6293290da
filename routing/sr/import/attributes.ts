import { quoted } from '../../../base/index.js';
import type { Position, Report } from '../../../yang/index.js';
import type { SourceElement, SourceValue } from './source.js';

export interface Attribute {
  /** As the file spells it. */
  readonly name: string;
  readonly text: string;
  /** If the file has it as a list. */
  readonly items: readonly string[] | undefined;
  readonly position: Position | undefined;
}

export interface UnusedAttributes {
  readonly never: readonly string[];
  /** Used on only some of the elements that have them. */
  readonly partly: readonly string[];
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** NaN for what is not a decimal number. */
export function decimal(text: string): number {
  return DECIMAL.test(text) ? Number(text) : Number.NaN;
}

export function rejectValue({ name, text, position }: Attribute, problem: string, report: Report): undefined {
  report({ tag: 'invalid-value', message: `The ${name} ${quoted(text)} ${problem}.`, position });
}

function textOf(value: SourceValue): string {
  return (typeof value === 'string' ? value : value.join(' ')).trim();
}

/** Looks up the attributes of nodes, or of edges, and knows which were not used. Each is to be looked up once. */
export class AttributeReader {
  private readonly uses = new Map<string, number>();
  private readonly plainNames = new Map<string, string>();

  /** The first of `names` that has a value. They are in lower case, and match whatever the case and the separators. */
  find({ attributes, position }: SourceElement, names: readonly string[]): Attribute | undefined {
    let found: Attribute | undefined;
    let best = names.length;
    for (const [name, value] of attributes) {
      const rank = names.indexOf(this.plainName(name));
      if (rank < 0 || rank >= best || this.isAbsent(name, value)) continue;
      const items = typeof value === 'string' ? undefined : value.map((item) => item.trim()).filter(Boolean);
      found = { name, text: textOf(value), items, position };
      best = rank;
    }
    if (found) this.uses.set(found.name, (this.uses.get(found.name) ?? 0) + 1);
    return found;
  }

  unused(elements: readonly SourceElement[]): UnusedAttributes {
    const counts = new Map<string, number>();
    for (const { attributes } of elements) {
      for (const [name, value] of attributes)
        if (!this.isAbsent(name, value)) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    const names = [...counts]
      .filter(([name, count]) => (this.uses.get(name) ?? 0) < count)
      .map(([name]) => name);
    return {
      never: names.filter((name) => !this.uses.has(name)),
      partly: names.filter((name) => this.uses.has(name)),
    };
  }

  private plainName(name: string): string {
    const plain = this.plainNames.get(name) ?? name.toLowerCase().replace(/[-_.\s]/g, '');
    this.plainNames.set(name, plain);
    return plain;
  }

  /** igraph and pandas write NaN for a value that an element lacks. A place may be called so, though. */
  private isAbsent(name: string, value: SourceValue): boolean {
    const text = textOf(value);
    return text === '' || (/^nan$/i.test(text) && !/label|name/.test(this.plainName(name)));
  }
}
