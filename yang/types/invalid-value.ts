import type { Restriction } from '../schema/model.js';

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
