import { Interruption, OutOfMemory } from '../../base/index.js';
import { DEFAULT_INPUT_LIMITS } from '../limits.js';
import type { Position } from '../text/position.js';
import type { InstancePath } from './path.js';

/** RFC 6241 Appendix A. */
export type ErrorTag =
  | 'in-use'
  | 'invalid-value'
  | 'too-big'
  | 'missing-attribute'
  | 'bad-attribute'
  | 'unknown-attribute'
  | 'missing-element'
  | 'bad-element'
  | 'unknown-element'
  | 'unknown-namespace'
  | 'access-denied'
  | 'lock-denied'
  | 'resource-denied'
  | 'rollback-failed'
  | 'data-exists'
  | 'data-missing'
  | 'operation-not-supported'
  | 'operation-failed'
  | 'malformed-message';

/** The members of `<error-info>`: RFC 6241 Appendix A and RFC 7950 §15. */
export interface ErrorInfo {
  readonly badElement?: string;
  readonly badAttribute?: string;
  readonly badNamespace?: string;
  readonly sessionId?: number;
  readonly missingChoice?: string;
  readonly nonUnique?: readonly InstancePath[];
}

export interface DataError {
  readonly tag: ErrorTag;
  /** Makes sense alone, and names the place in words: some clients show nothing else. */
  readonly message: string;
  /** The layer of RFC 6241 §4.3, where it is not `application`. */
  readonly layer?: 'transport' | 'rpc' | 'protocol';
  readonly appTag?: string | undefined;
  readonly path?: InstancePath | undefined;
  /** Other data that the message tells of, so that it can be withheld from who may not read that. */
  readonly mentions?: readonly InstancePath[];
  readonly info?: ErrorInfo;
  readonly position?: Position | undefined;
  /** In a request of several edits, the index of the one at fault. */
  readonly edit?: number | undefined;
}

export type Report = (error: DataError) => void;

/** Input or a request that is refused, with every reason that was found. */
export class Refusal extends Error {
  readonly errors: readonly DataError[];

  constructor(errors: DataError | readonly DataError[]) {
    const all = [errors].flat();
    super(all.map(({ message }) => message).join('\n'));
    this.name = 'Refusal';
    this.errors = all;
  }
}

/** What to tell the client of a thrown value. Undefined means that the fault is ours. */
export function asRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (!(error instanceof Interruption)) return undefined;
  const tag = error instanceof OutOfMemory ? 'resource-denied' : 'operation-failed';
  return new Refusal({ tag, message: error.message });
}

/** Whether an `operation-failed` tells of a failure, such as the disk's, and not of what the request would break. */
export function isServersFault({ appTag, path, layer }: DataError): boolean {
  return appTag === 'superseded' || (appTag ?? path ?? layer) === undefined;
}

/** Each of many errors may repeat one long name. */
const MOST_CHARACTERS_PER_ERROR = 4096;

/** Whether an error only stands for those that an `ErrorList` had no room for. */
export function countsMoreErrors({ path, message }: DataError): boolean {
  return path === undefined && /^There are \d+ more errors\.$/.test(message);
}

/** Collects errors up to a cap, and says how many more there were. */
export class ErrorList {
  private readonly kept: DataError[] = [];
  private dropped = 0;
  private characters = 0;

  constructor(private readonly limits = DEFAULT_INPUT_LIMITS) {}

  readonly report: Report = (error) => {
    const { errors } = this.limits;
    const hasRoom = this.kept.length < errors && this.characters < errors * MOST_CHARACTERS_PER_ERROR;
    this.characters += error.message.length;
    if (hasRoom) this.kept.push(error);
    else this.dropped++;
  };

  get errors(): readonly DataError[] {
    if (this.dropped === 0) return this.kept;
    return [...this.kept, { tag: 'operation-failed', message: `There are ${this.dropped} more errors.` }];
  }

  throwIfAny(): void {
    if (this.kept.length > 0) throw new Refusal(this.errors);
  }
}
