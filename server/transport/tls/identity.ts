// The server's certificate and key, and the authorities that it trusts for clients, as their files have them now.
import { existsSync, readFileSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import type { Logger } from 'pino';
import { hasCode, makePrivateDirectory, syncDirectory, writePrivateFile } from '../../../base/index.js';
import { TLS_FOLDER } from '../../../service/index.js';
import { type PemFile, readCertificates, readPrivateKey, unusable } from './pem.js';
import { makeSelfSigned } from './self-signed.js';

export interface TlsFiles {
  /** With `key`. Without them, a certificate is made once, and kept in the data directory. */
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly clientCa?: string | undefined;
}

export interface TlsSettings {
  readonly context: SecureContextOptions;
  /** Of the certificate, as `openssl x509 -fingerprint -sha256` prints it. */
  readonly fingerprint: string;
  readonly notAfter: number;
}

/** For TLS 1.2, only suites with forward secrecy and AEAD (RFC 9325 §4.2). */
const CIPHERS = 'ECDHE+AESGCM:ECDHE+CHACHA20';

function readFile(path: string): PemFile {
  try {
    return { path, bytes: readFileSync(path) };
  } catch (error) {
    throw unusable(
      { path },
      hasCode(error, 'ENOENT') ? 'does not exist' : `cannot be read: ${(error as Error).message}`,
    );
  }
}

function decode([certFile, keyFile, caFile]: readonly PemFile[]): TlsSettings {
  const [chain, key] = [readCertificates(certFile as PemFile), readPrivateKey(keyFile as PemFile)];
  if (!chain[0].checkPrivateKey(key))
    throw unusable(keyFile as PemFile, `is not the key of the first certificate in ${certFile?.path}`);
  const context = {
    cert: chain.join('\n'),
    key: key.export({ type: 'pkcs8', format: 'pem' }),
    ca: caFile ? readCertificates(caFile).map(String) : [],
    minVersion: 'TLSv1.2',
    ciphers: CIPHERS,
  } as const;
  try {
    createSecureContext(context);
  } catch (error) {
    throw unusable(certFile as PemFile, `cannot be used: ${(error as Error).message}`);
  }
  return { context, fingerprint: chain[0].fingerprint256, notAfter: Date.parse(chain[0].validTo) };
}

/** The folder appears whole or not at all. What is in it is never replaced, since clients have pinned it. */
async function makeOnce(dataDir: string, host: string): Promise<[cert: string, key: string]> {
  const folder = join(dataDir, TLS_FOLDER);
  const paths: [string, string] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  if (paths.some((path) => existsSync(path))) return paths;
  const { cert, key } = await makeSelfSigned(host);
  const draft = `${folder}.new`;
  await rm(draft, { recursive: true, force: true });
  await makePrivateDirectory(draft);
  await writePrivateFile(join(draft, 'cert.pem'), cert);
  await writePrivateFile(join(draft, 'key.pem'), key);
  await rename(draft, folder);
  await syncDirectory(dataDir);
  return paths;
}

export class TlsIdentity {
  private files: readonly PemFile[];
  private settings: TlsSettings;
  private lastProblem: string | undefined;

  private constructor(
    private readonly paths: readonly string[],
    private readonly logger: Logger,
  ) {
    this.files = paths.map(readFile);
    this.settings = decode(this.files);
    this.checkExpiry();
  }

  /** Throws a Refusal that names the file at fault. */
  static async open(
    { cert, key, clientCa }: TlsFiles,
    server: { readonly dataDir: string; readonly host: string; readonly logger: Logger },
  ): Promise<TlsIdentity> {
    const own =
      cert !== undefined && key !== undefined ? [cert, key] : await makeOnce(server.dataDir, server.host);
    return new TlsIdentity(
      [...own, ...(clientCa === undefined ? [] : [clientCa])].map((path) => resolve(path)),
      server.logger,
    );
  }

  get certificateFile(): string {
    return this.paths[0] as string;
  }

  get asksForCertificates(): boolean {
    return this.paths.length > 2;
  }

  /**
   * The same object for as long as the files stay the same. Reading them costs a fraction of a handshake. While they
   * cannot be used, as between the two writes of a renewal, the last good settings stand.
   */
  current(): TlsSettings {
    try {
      const files = this.paths.map(readFile);
      if (files.every(({ bytes }, index) => this.files[index]?.bytes.equals(bytes))) return this.settings;
      this.files = files;
      this.settings = decode(files);
      this.lastProblem = undefined;
      this.logger.info({ fingerprint: this.settings.fingerprint }, 'TLS files reloaded');
      this.checkExpiry();
    } catch (error) {
      const reason = (error as Error).message;
      if (reason !== this.lastProblem) this.logger.warn({ reason }, 'TLS files not reloaded');
      this.lastProblem = reason;
    }
    return this.settings;
  }

  private checkExpiry(): void {
    if (this.settings.notAfter < Date.now())
      this.logger.warn({ file: this.certificateFile }, 'the TLS certificate has expired');
  }
}
