// Files of certificates and keys (RFC 7468). OpenSSL would pass over what it cannot read, so each block is checked here.
import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { decodeLeniently } from '../../../service/index.js';
import { Refusal } from '../../../yang/index.js';

export interface PemFile {
  readonly path: string;
  readonly bytes: Buffer;
}

const BLOCK = /-----BEGIN ([A-Z\d ]+)-----(.*?)(-----END \1-----|(?=-----BEGIN )|$)/gs;

export function unusable({ path }: Pick<PemFile, 'path'>, problem: string): Refusal {
  return new Refusal({ tag: 'invalid-value', message: `${path} ${problem}.` });
}

/** Each without the blanks that an editor or a mail may have added. */
function blocksOf({ bytes }: PemFile, label: RegExp): string[] {
  return Array.from(decodeLeniently(bytes).matchAll(BLOCK))
    .filter(([, name = '']) => label.test(name))
    .map(([, name, body = '', end]) =>
      [`-----BEGIN ${name}-----`, ...body.trim().split(/\s+/), end].join('\n'),
    );
}

/** At least one, in the order of the file. */
export function readCertificates(file: PemFile): [X509Certificate, ...X509Certificate[]] {
  const [first, ...rest] = blocksOf(file, /CERTIFICATE$/).map((block, index) => {
    try {
      return new X509Certificate(block);
    } catch {
      throw unusable(file, `is damaged at certificate number ${index + 1}`);
    }
  });
  if (first) return [first, ...rest];
  throw unusable(file, 'holds no certificate in PEM form. "openssl x509 -inform der" converts a binary one');
}

export function readPrivateKey(file: PemFile): KeyObject {
  const [block, another] = blocksOf(file, /PRIVATE KEY$/);
  if (block === undefined) throw unusable(file, 'holds no private key in PEM form');
  if (another !== undefined) throw unusable(file, 'holds more than one private key');
  if (/ENCRYPTED[ ,\n]/.test(block))
    throw unusable(file, 'holds an encrypted key. "openssl pkey" writes it without its passphrase');
  try {
    return createPrivateKey(block);
  } catch {
    throw unusable(file, 'holds a private key that is damaged, or is not one for TLS');
  }
}
