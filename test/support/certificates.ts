// An authority of the test's own, and the certificates that it issues.
import 'reflect-metadata';
import { KeyObject, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;

async function create(subject, issuer, extensions, days) {
  const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const certificate = await x509.X509CertificateGenerator.create(
    {
      subject,
      issuer: issuer?.subject ?? subject,
      notBefore: new Date(Date.now() - 2 * DAY_MS),
      notAfter: new Date(Date.now() + days * DAY_MS),
      publicKey: keys.publicKey,
      signingKey: (issuer?.keys ?? keys).privateKey,
      signingAlgorithm: ALGORITHM,
      extensions,
    },
    webcrypto,
  );
  const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
  return {
    subject,
    keys,
    pem: { cert: Buffer.from(`${certificate.toString('pem')}\n`), key: Buffer.from(key) },
  };
}

/** `issue` gives `{ cert, key }` in PEM, valid for the loopback. */
export async function authority(name = 'CN=Test CA') {
  const own = await create(name, undefined, [new x509.BasicConstraintsExtension(true, undefined, true)], 1);
  const names = new x509.SubjectAlternativeNameExtension([
    { type: 'ip', value: '127.0.0.1' },
    { type: 'dns', value: 'localhost' },
  ]);
  return {
    cert: own.pem.cert,
    issue: async (subject, days = 1) => (await create(subject, own, [names], days)).pem,
  };
}
