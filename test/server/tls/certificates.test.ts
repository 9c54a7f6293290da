import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { describe, expect, it } from 'vitest';
import { authority } from '../../support/certificates.js';
import { scratch } from '../../support/cli.js';
import { serve } from '../../support/server.js';

/** The fingerprint that a port presents. */
async function presented(port, options = {}) {
  const socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false, ...options });
  try {
    await once(socket, 'secureConnect');
    return socket.getPeerCertificate().fingerprint256;
  } finally {
    socket.destroy();
  }
}

const fingerprintOf = ({ cert }) => new X509Certificate(cert).fingerprint256;

function filesWith(contents) {
  const folder = scratch(contents);
  return Object.fromEntries(Object.keys(contents).map((name) => [name, join(folder, name)]));
}

describe('without a certificate', () => {
  it('makes one at the first start, keeps it, and never replaces a part of it', async () => {
    const server = await serve({ httpsPort: 0, gnmiPort: 0 });
    const { file, fingerprint } = server.certificate;
    expect(file).toBe(join(server.dataDir, 'tls/cert.pem'));
    expect(statSync(join(server.dataDir, 'tls/key.pem')).mode & 0o777).toBe(0o600);
    await server.restart();
    const trusting = { ca: readFileSync(file), rejectUnauthorized: true };
    expect([
      await presented(server.httpsPort, trusting),
      await presented(server.gnmiPort, { ...trusting, servername: 'localhost' }),
    ]).toEqual([fingerprint, fingerprint]);
    rmSync(join(server.dataDir, 'tls/key.pem'));
    await expect(server.restart()).rejects.toThrow('key.pem does not exist.');
  });

  it('speaks TLS 1.2 with forward secrecy, and nothing older', async () => {
    const { httpsPort } = await serve({ httpsPort: 0 });
    await expect(presented(httpsPort, { maxVersion: 'TLSv1.2' })).resolves.toBeTruthy();
    await expect(
      presented(httpsPort, { minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'ALL:@SECLEVEL=0' }),
    ).rejects.toThrow('alert protocol version');
    await expect(
      presented(httpsPort, { maxVersion: 'TLSv1.2', ciphers: 'ECDHE-ECDSA-AES128-SHA' }),
    ).rejects.toThrow('handshake failure');
  });
});

describe('with a certificate', () => {
  it('picks up a renewed one, and keeps the old while the pair does not fit', async () => {
    const ca = await authority();
    const [old, renewed] = [await ca.issue('CN=old'), await ca.issue('CN=new')];
    const tls = filesWith(old);
    const server = await serve({ httpsPort: 0, gnmiPort: 0, tls });
    writeFileSync(tls.cert, renewed.cert);
    expect([await presented(server.httpsPort), await presented(server.gnmiPort)]).toEqual(
      [old, old].map(fingerprintOf),
    );
    expect(server.logged('TLS files not reloaded')).toMatchObject([
      { reason: expect.stringContaining('is not the key') },
    ]);
    writeFileSync(tls.key, renewed.key);
    expect([await presented(server.httpsPort), await presented(server.gnmiPort)]).toEqual(
      [renewed, renewed].map(fingerprintOf),
    );
  });

  it('reads files as editors save them, and one file that holds both parts', async () => {
    const pair = await (await authority()).issue('CN=a');
    const both = `subject=CN = a\n${pair.key}${pair.cert}`.replaceAll('\n', ' \r\n  ');
    const { cert } = filesWith({ cert: Buffer.from(`\ufeff${both}`, 'utf16le') });
    expect(await presented((await serve({ httpsPort: 0, tls: { cert, key: cert } })).httpsPort)).toBe(
      fingerprintOf(pair),
    );
  });

  it('refuses files that it cannot use, and names the one at fault', async () => {
    const ca = await authority();
    const pair = await ca.issue('CN=a');
    for (const [files, words] of [
      [{ cert: new X509Certificate(pair.cert).raw }, 'cert holds no certificate in PEM form'],
      [{ key: pair.cert }, 'key holds no private key'],
      [{ key: `${pair.key}`.replaceAll('PRIVATE', 'ENCRYPTED PRIVATE') }, 'key holds an encrypted key'],
      [{ key: (await ca.issue('CN=b')).key }, 'key is not the key of the first certificate'],
      [{ clientCa: `${ca.cert}${ca.cert.subarray(0, 200)}` }, 'clientCa is damaged at certificate number 2'],
      [{ clientCa: '' }, 'clientCa holds no certificate'],
    ])
      await expect(serve({ httpsPort: 0, tls: filesWith({ ...pair, ...files }) })).rejects.toThrow(words);
  });
});

it('refuses options that would have no effect, and plain HTTP beyond loopback', async () => {
  await expect(serve({ httpsPort: 0, tls: { cert: 'a' } })).rejects.toThrow('must be given together');
  await expect(serve({ httpPort: 0, tls: { clientCa: 'a' } })).rejects.toThrow(
    'only with an HTTPS port or a gNMI port',
  );
  await expect(serve({ httpPort: 0, host: '0.0.0.0' })).rejects.toThrow('served only on loopback');
});
