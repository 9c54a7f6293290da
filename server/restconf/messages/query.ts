// RFC 8040 §4.8.
import { alternatives, didYouMean, quoted } from '../../../base/index.js';
import { invalid, percentDecoded } from './path.js';

export const COMMENT = 'signalbox-comment';
export const OVERRIDE = 'signalbox-override';

/** Libraries write a blank as `+`. In the other parameters that is a plus, as in a time zone. */
const FREE_TEXT: readonly string[] = [COMMENT, OVERRIDE, 'filter'];

export class QueryParameters {
  private readonly values = new Map<string, string>();

  /** From what follows the `?`. */
  constructor(query: string) {
    for (const pair of query.split('&').filter(Boolean)) {
      const [written = '', ...rest] = pair.split('=');
      const [name, value] = [percentDecoded(written), rest.join('=')];
      if (/\?[\w-]+=/.test(pair))
        throw invalid(`The query has a second "?" in ${quoted(pair)}. Join parameters with "&".`);
      if (this.values.has(name)) throw invalid(`The query parameter ${quoted(name)} is given twice.`);
      this.values.set(name, value);
    }
  }

  allowOnly(...names: readonly string[]): void {
    const other = [...this.values.keys()].find((name) => !names.includes(name));
    if (other === undefined) return;
    const hint = didYouMean(other, names) || (names.length > 0 ? ` It takes ${alternatives(names)}.` : '');
    throw invalid(`This request takes no query parameter ${quoted(other)}.${hint}`);
  }

  /** Still percent-encoded. */
  raw(name: string): string | undefined {
    return this.values.get(name);
  }

  text(name: string): string | undefined {
    const raw = this.values.get(name);
    return raw && percentDecoded(FREE_TEXT.includes(name) ? raw.replaceAll('+', ' ') : raw);
  }

  oneOf<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const text = this.text(name);
    const choice = choices.find((each) => each === text);
    if (choice !== undefined || text === undefined) return choice;
    throw invalid(
      `"${name}" is ${alternatives(choices.map((each) => each || 'without a value'))}, and not ${quoted(text)}.`,
    );
  }

  depth(): number | undefined {
    const text = this.text('depth');
    if (text === undefined || text === 'unbounded') return undefined;
    if (/^[1-9]\d*$/.test(text) && Number(text) <= 65_535) return Number(text);
    throw invalid(`"depth" is a number from 1 to 65535, or unbounded, and not ${quoted(text)}.`);
  }

  /** In milliseconds since 1970. */
  time(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const isWellFormed = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/.test(text);
    // Date knows no leap second.
    const time = isWellFormed ? Date.parse(text.replace(/:60(\.\d+)?/, ':59.999')) : Number.NaN;
    if (Number.isNaN(time))
      throw invalid(`"${name}" is a time such as 2026-01-31T12:00:00Z, and not ${quoted(text)}.`);
    return time;
  }
}
