import { join } from 'node:path';
import ssh2 from 'ssh2';
import { writePrivateFile } from '../../../base/index.js';
import { fingerprintOf, HOST_KEY_FILE, parseKey, readIfPresent } from '../../../service/index.js';
import { Refusal } from '../../../yang/index.js';

export interface HostKey {
  readonly privateKey: string;
  readonly fingerprint: string;
}

/** In OpenSSH's format. */
export function generateKeyPair(): { readonly private: string; readonly public: string } {
  // About one key in 200 comes out in a form that ssh2 cannot read back.
  for (;;) {
    const pair = ssh2.utils.generateKeyPairSync('ed25519');
    if (parseKey(pair.private) && parseKey(pair.public)) return pair;
  }
}

/** Makes the key at the first start. A damaged one is never replaced, since clients have pinned it. */
export async function loadHostKey(dataDir: string): Promise<HostKey> {
  const path = join(dataDir, HOST_KEY_FILE);
  let privateKey = await readIfPresent(path);
  if (privateKey === undefined) {
    privateKey = generateKeyPair().private;
    await writePrivateFile(path, privateKey);
  }
  const key = parseKey(privateKey);
  if (key?.isPrivateKey()) return { privateKey, fingerprint: fingerprintOf(key) };
  throw new Refusal({
    tag: 'operation-failed',
    message: `The host key ${path} is not an unencrypted SSH private key. Put the right one back, or remove it and run "signalbox recover" to get a new one.`,
  });
}
