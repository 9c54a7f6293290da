// A public key as SSH sends it (RFC 4253 §6.6), which is what each form of a key file comes down to.
import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';

/** The rest of a sentence about what stands in place of a usable key. */
export class UnusableKey extends Error {}

const INSTEAD = 'make another with "ssh-keygen -t ed25519"';
const LEAST_RSA_BITS = 1024;
const CURVES: Readonly<Record<string, string>> = {
  'P-256': 'nistp256',
  'P-384': 'nistp384',
  'P-521': 'nistp521',
};
const SUPPORTED = /^(ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp(256|384|521))$/;

export const damagedKey = (): UnusableKey =>
  new UnusableKey('is a key that is damaged or cut short; copy it again, whole');

function unsupported(type: string): UnusableKey {
  if (type.includes('-cert-')) {
    return new UnusableKey(
      'is an SSH certificate, which Signalbox does not check; give the key that it certifies (the .pub file without "-cert")',
    );
  }
  if (/^(webauthn-)?sk-/.test(type))
    return new UnusableKey(`is a FIDO security key, which Signalbox does not support; ${INSTEAD}`);
  if (type === 'ssh-dss' || type === 'dsa')
    return new UnusableKey(`is a DSA key, which is too weak; ${INSTEAD}`);
  return new UnusableKey(`is a key of type ${type}, not Ed25519, ECDSA or RSA; ${INSTEAD}`);
}

/** The name that a blob starts with, if it starts with one. */
export function readKeyType(base64: string): string | undefined {
  const blob = Buffer.from(base64, 'base64');
  if (!base64.startsWith('AAAA') || blob.length < 4) return undefined;
  const end = 4 + blob.readUInt32BE();
  const type = blob.toString('latin1', 4, end);
  return end <= blob.length && /^[\w@.-]{1,64}$/.test(type) ? type : undefined;
}

/** OpenSSL refuses a point that is not on its curve, which ssh2 would store. */
function loadInOpenSsl(key: string): KeyObject {
  try {
    return createPublicKey(key);
  } catch {
    throw damagedKey();
  }
}

export function decodeKeyBlob(base64: string, comment: string): ParsedKey {
  const type = readKeyType(base64);
  if (type === undefined) throw damagedKey();
  if (!SUPPORTED.test(type)) throw unsupported(type);
  const key = ssh2.utils.parseKey(`${type} ${base64} ${comment.replace(/[\u2028\u2029]/g, ' ')}`);
  if (key instanceof Error || !key.getPublicSSH().equals(Buffer.from(base64, 'base64'))) throw damagedKey();
  const bits = loadInOpenSsl(key.getPublicPEM()).asymmetricKeyDetails?.modulusLength ?? LEAST_RSA_BITS;
  if (bits < LEAST_RSA_BITS)
    throw new UnusableKey(`is an RSA key of ${bits} bits, which is too weak; ${INSTEAD}`);
  return key;
}

const bytes = (base64url = ''): Buffer => Buffer.from(base64url, 'base64url');

/** RFC 4251 §5: a positive number whose first bit is set gets a zero byte before it. */
function mpint(base64url: string | undefined): Buffer {
  const digits = bytes(base64url);
  return (digits[0] ?? 0) < 0x80 ? digits : Buffer.concat([Buffer.of(0), digits]);
}

function blobFields({ kty, crv = '', e, n, x, y }: JsonWebKey): (string | Buffer)[] {
  if (kty === 'RSA') return ['ssh-rsa', mpint(e), mpint(n)];
  if (crv === 'Ed25519') return ['ssh-ed25519', bytes(x)];
  const curve = CURVES[crv];
  if (!curve) throw unsupported(crv);
  // RFC 5656 §3.1, with the point uncompressed.
  return [`ecdsa-sha2-${curve}`, curve, Buffer.concat([Buffer.of(4), bytes(x), bytes(y)])];
}

function exportAsJwk(key: KeyObject): JsonWebKey {
  try {
    return key.export({ format: 'jwk' });
  } catch {
    throw unsupported(key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType ?? 'unknown');
  }
}

/** What `ssh-keygen -e` writes with `-m PKCS8` or `-m PEM`. */
export function decodePemKey(pem: string): ParsedKey {
  const blob = blobFields(exportAsJwk(loadInOpenSsl(pem))).flatMap((field) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(field.length);
    return [length, Buffer.from(field)];
  });
  return decodeKeyBlob(Buffer.concat(blob).toString('base64'), '');
}
