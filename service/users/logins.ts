import { hash as digestOf, randomBytes } from 'node:crypto';
import { Queue } from '../../base/index.js';
import { DECOY_HASH, matchesHash } from './password.js';
import { LoginThrottle } from './throttle.js';
import { looksLikeToken, ownerOfToken } from './tokens.js';
import type { Users } from './users.js';

export interface PasswordAttempt {
  readonly user: string;
  readonly password: string;
  readonly address: string;
  /** Aborted when the client has hung up. */
  readonly gone: AbortSignal;
}

/** What a request of RESTCONF or gNMI offers. A token may also stand in the place of its user's password. */
export type Credentials =
  | { readonly method: 'password'; readonly user: string; readonly password: string }
  | { readonly method: 'token'; readonly token: string }
  /** TLS has verified the certificate. `notAfter` is in milliseconds since 1970. */
  | { readonly method: 'certificate'; readonly user: string; readonly notAfter: number };

export interface Login {
  readonly user: string;
  readonly method: Credentials['method'];
  /** False once the user has been removed, or the token or the certificate is no longer valid. */
  holds(): Promise<boolean>;
}

/**
 * Checks passwords for all protocols, so that a guesser gains nothing by changing between them. An unknown user
 * gets the answer of a wrong password, as slowly.
 */
export class Logins {
  private readonly throttle: LoginThrottle;
  /** One hash at a time, however many addresses guess: the store's writes need the same pool of threads. */
  private readonly hashing = new Queue();
  private readonly secret = randomBytes(32).toString('base64');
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

  /** Undefined if the credentials are wrong. Wrong tokens are throttled as wrong passwords are. */
  async logIn(credentials: Credentials, address: string, gone: AbortSignal): Promise<Login | undefined> {
    if (credentials.method === 'token') return this.logInByToken(credentials.token, undefined, address, gone);
    const { user, method } = credentials;
    const exists = async (): Promise<boolean> => (await this.users.find(user)) !== undefined;
    if (method === 'certificate') {
      const holds = async (): Promise<boolean> => Date.now() <= credentials.notAfter && exists();
      return (await holds()) ? { user, method, holds } : undefined;
    }
    const { password } = credentials;
    if (looksLikeToken(password)) return this.logInByToken(password, user, address, gone);
    return (await this.accepts({ user, password, address, gone }))
      ? { user, method, holds: exists }
      : undefined;
  }

  private async logInByToken(
    token: string,
    claimed: string | undefined,
    address: string,
    gone: AbortSignal,
  ): Promise<Login | undefined> {
    const findOwner = async (): Promise<string | undefined> =>
      ownerOfToken(await this.users.all(), token)?.name;
    let user: string | undefined;
    const isRight = await this.throttle.attempt(address, gone, async () => {
      user = await findOwner();
      return user !== undefined && (claimed ?? user) === user;
    });
    if (!isRight || user === undefined) return undefined;
    return { user, method: 'token', holds: async () => (await findOwner()) === user };
  }

  private async check({ user, password, gone }: PasswordAttempt): Promise<boolean> {
    const hash = (await this.users.find(user))?.passwordHash ?? DECOY_HASH;
    const digest = digestOf('sha256', `${this.secret}${hash}${password}`, 'base64');
    const isProven = this.proven.get(user) === digest;
    // Attempts whose connections have gone would let the queue grow past the limit of pending logins.
    if (!isProven && !(await this.hashing.run(() => !gone.aborted && matchesHash(password, hash))))
      return false;
    this.proven.set(user, digest);
    return true;
  }
}
