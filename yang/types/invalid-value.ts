import type { Restriction } from '../schema/model.js';

const LONGEST_QUOTED = 120;

/** Why a text is not a value of a type. A union discards most of these, so the words are found on demand. */
export class InvalidValue {
  constructor(
    private readonly explain: () => string,
    private readonly restriction?: Restriction,
  ) {}

  /** Whole sentences. A module's own error-message comes first (RFC 7950 §8.3.1). */
  get message(): string {
    const own = this.restriction?.errorMessage?.trim();
    return own ? `${own}${/[.!?]$/.test(own) ? '' : '.'} ${this.explain()}` : this.explain();
  }

  get appTag(): string | undefined {
    return this.restriction?.errorAppTag;
  }
}

export function shortened(text: string): string {
  return text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}...` : text;
}

/** A client's text for a message: on one line, and cut short. */
export function quoted(text: string): string {
  return JSON.stringify(shortened(text));
}

/** `a, b or c`. */
export function alternatives(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} or ${items.at(-1)}`;
}
