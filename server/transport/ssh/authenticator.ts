import { createHmac, randomBytes } from 'node:crypto';
import type { AuthContext, PublicKeyAuthContext } from 'ssh2';
import { Queue } from '../../../base/index.js';
import type { Limits, Users } from '../../../service/index.js';
import { DECOY_HASH, matchesHash } from '../../../service/index.js';
import { LoginThrottle } from './throttle.js';

/** Judges login attempts (RFC 4252). An unknown user gets the answers of a wrong password, as slowly. */
export class Authenticator {
  private readonly throttle: LoginThrottle;
  /** One hash at a time, however many addresses guess: the store's writes need the same pool of threads. */
  private readonly hashing = new Queue();
  private readonly secret = randomBytes(32);
  /** By user, a keyed digest of the last right password: clients that log in per command skip scrypt. */
  private readonly proven = new Map<string, string>();

  constructor(
    private readonly users: Users,
    limits: Limits,
  ) {
    this.throttle = new LoginThrottle(limits.loginDelayMs);
  }

  async accepts(attempt: AuthContext, address: string, gone: AbortSignal): Promise<boolean> {
    if (attempt.method === 'publickey') return this.acceptsKey(attempt);
    if (attempt.method !== 'password') return false;
    return this.throttle.attempt(address, gone, () =>
      this.acceptsPassword(attempt.username, attempt.password, gone),
    );
  }

  private async acceptsPassword(name: string, password: string, gone: AbortSignal): Promise<boolean> {
    const hash = (await this.users.find(name))?.passwordHash ?? DECOY_HASH;
    const digest = createHmac('sha256', this.secret).update(hash).update(password).digest('base64');
    const isProven = this.proven.get(name) === digest;
    // Attempts whose connections have gone would let the queue grow past the limit of pending logins.
    if (!isProven && !(await this.hashing.run(() => !gone.aborted && matchesHash(password, hash))))
      return false;
    this.proven.set(name, digest);
    return true;
  }

  private async acceptsKey(attempt: PublicKeyAuthContext): Promise<boolean> {
    const { username, signature, blob, hashAlgo } = attempt;
    const user = await this.users.find(username);
    const key = user?.keys.find((held) => held.getPublicSSH().equals(attempt.key.data));
    if (!key) return false;
    // Without a signature the client only asks whether the key would do, and ssh2 logs nobody in.
    if (!signature) return true;
    // verify() may return an Error, which is truthy.
    return blob !== undefined && key.verify(blob, signature, hashAlgo) === true;
  }
}
