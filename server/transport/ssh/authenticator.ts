// RFC 4252 §7 and §8.

import type { AuthContext, PublicKeyAuthContext } from 'ssh2';
import type { Logins, Users } from '../../../service/index.js';

async function acceptsKey(users: Users, attempt: PublicKeyAuthContext): Promise<boolean> {
  const { username, signature, blob, hashAlgo } = attempt;
  const user = await users.find(username);
  const key = user?.keys.find((held) => held.getPublicSSH().equals(attempt.key.data));
  if (!key) return false;
  // Without a signature the client only asks whether the key would do, and ssh2 logs nobody in.
  if (!signature) return true;
  // verify() may return an Error, which is truthy.
  return blob !== undefined && key.verify(blob, signature, hashAlgo) === true;
}

export async function acceptsLogin(
  logins: Logins,
  attempt: AuthContext,
  address: string,
  gone: AbortSignal,
): Promise<boolean> {
  if (attempt.method === 'publickey') return acceptsKey(logins.users, attempt);
  if (attempt.method !== 'password') return false;
  return logins.accepts({ user: attempt.username, password: attempt.password, address, gone });
}
