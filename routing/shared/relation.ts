import { SortedMap } from '../../base/index.js';
import { compareValues } from '../../yang/index.js';

/** Which members, such as policies, refer to each subject. As with a `SortedMap`, only a fresh clone is ever changed. */
export class Relation {
  constructor(private readonly pairs = new SortedMap<string, string>(undefined, compareValues)) {}

  clone(): Relation {
    return new Relation(this.pairs.clone());
  }

  has(subject: string, member: string): boolean {
    return this.pairs.has(pairKey(subject, member));
  }

  hasAny(subject: string): boolean {
    return this.pairs.nextLowerKey(endOf(subject))?.startsWith(pairKey(subject, '')) ?? false;
  }

  /** In ascending order, and only the first `most`. */
  membersOf(subject: string, most = Infinity): string[] {
    const members: string[] = [];
    this.pairs.forRange(pairKey(subject, ''), endOf(subject), false, (_, member) =>
      members.push(member) < most ? undefined : { break: true },
    );
    return members;
  }

  *subjects(): Generator<string> {
    for (let key = this.pairs.minKey(); key !== undefined; ) {
      const subject = key.slice(0, key.indexOf('\0'));
      yield subject;
      key = this.pairs.nextHigherKey(endOf(subject));
    }
  }

  replace(member: string, before: readonly string[], after: readonly string[]): void {
    for (const subject of before) this.pairs.delete(pairKey(subject, member));
    for (const subject of after) this.pairs.set(pairKey(subject, member), member);
  }
}

/** No YANG string holds a NUL (RFC 7950 §9.4). */
function pairKey(subject: string, member: string): string {
  return `${subject}\0${member}`;
}

/** Sorts just after all of a subject's pairs. */
function endOf(subject: string): string {
  return `${subject}\x01`;
}
