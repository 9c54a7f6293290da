import { SortedMap } from '../../yang/sorted-map.js';
import { compareValues } from '../../yang/value.js';

/** Which policies refer to each subject. As with a `SortedMap`, only a fresh clone is ever changed. */
export class Relation {
  constructor(private readonly pairs = new SortedMap<string, string>(undefined, compareValues)) {}

  clone(): Relation {
    return new Relation(this.pairs.clone());
  }

  has(subject: string, policy: string): boolean {
    return this.pairs.has(pairKey(subject, policy));
  }

  policiesOf(subject: string): string[] {
    const policies: string[] = [];
    this.pairs.forRange(
      pairKey(subject, ''),
      `${subject}\x01`,
      false,
      (_, policy) => void policies.push(policy),
    );
    return policies;
  }

  replace(policy: string, before: readonly string[], after: readonly string[]): void {
    for (const subject of before) this.pairs.delete(pairKey(subject, policy));
    for (const subject of after) this.pairs.set(pairKey(subject, policy), policy);
  }
}

/** No YANG string holds a NUL (RFC 7950 §9.4). */
function pairKey(subject: string, policy: string): string {
  return `${subject}\0${policy}`;
}
