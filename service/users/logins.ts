import { createHmac, randomBytes } from 'node:crypto';
import { Queue } from '../../base/index.js';
import { DECOY_HASH, matchesHash } from './password.js';
import { LoginThrottle } from './throttle.js';
import type { Users } from './users.js';

export interface PasswordAttempt {
  readonly user: string;
  readonly password: string;
  readonly address: string;
  /** Aborted when the client has hung up. */
  readonly gone: AbortSignal;
}

/**
 * Checks passwords for all protocols, so that a guesser gains nothing by changing between them. An unknown user
 * gets the answer of a wrong password, as slowly.
 */
export class Logins {
  private readonly throttle: LoginThrottle;
  /** One hash at a time, however many addresses guess: the store's writes need the same pool of threads. */
  private readonly hashing = new Queue();
  private readonly secret = randomBytes(32);
  /** By user, a keyed digest of the last right password: clients that log in per command skip scrypt. */
  private readonly proven = new Map<string, string>();

  constructor(
    readonly users: Users,
    longestDelayMs: number,
  ) {
    this.throttle = new LoginThrottle(longestDelayMs);
  }

  accepts(attempt: PasswordAttempt): Promise<boolean> {
    return this.throttle.attempt(attempt.address, attempt.gone, () => this.check(attempt));
  }

  private async check({ user, password, gone }: PasswordAttempt): Promise<boolean> {
    const hash = (await this.users.find(user))?.passwordHash ?? DECOY_HASH;
    const digest = createHmac('sha256', this.secret).update(hash).update(password).digest('base64');
    const isProven = this.proven.get(user) === digest;
    // Attempts whose connections have gone would let the queue grow past the limit of pending logins.
    if (!isProven && !(await this.hashing.run(() => !gone.aborted && matchesHash(password, hash))))
      return false;
    this.proven.set(user, digest);
    return true;
  }
}
