import { grouped } from '../../../base/index.js';
import type { TableWarning } from '../warnings.js';

/** A reason for a warning. A file can give only as many warnings as there are causes in the code. */
export interface WarningKind {
  readonly cause: string;
  /** What is counted, in the singular. */
  readonly unit: 'route' | 'record' | 'line' | 'session' | 'update';
  /** Follows "2 routes were". */
  readonly outcome: string;
}

interface Occurrences {
  readonly kind: WarningKind;
  readonly first: string;
  readonly example: string | undefined;
  count: number;
}

/** Counts what a file gives cause to warn of. */
export class WarningTally {
  private readonly byCause = new Map<string, Occurrences>();

  constructor(private readonly currentPlace: () => string) {}

  /** `describe` is called only for the first occurrence. */
  note(kind: WarningKind, count = 1, describe?: () => string): void {
    const known = this.byCause.get(kind.cause);
    if (known) known.count += count;
    else if (count > 0) {
      this.byCause.set(kind.cause, { kind, count, first: this.currentPlace(), example: describe?.() });
    }
  }

  get warnings(): TableWarning[] {
    return Array.from(this.byCause.values(), ({ kind: { cause, unit, outcome }, count, first, example }) => {
      const subject = count === 1 ? `1 ${unit} was` : `${grouped(count)} ${unit}s were`;
      const where = `${count === 1 ? 'It' : 'The first'} is at ${first}${example ? `: ${example}` : ''}`;
      return { cause, count, first, message: `${subject} ${outcome}. ${where}.` };
    });
  }
}
