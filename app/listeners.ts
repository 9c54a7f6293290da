// The ways in besides SSH. None of them listens unless it is given a port.
import { lookup } from 'node:dns/promises';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import type { Logger } from 'pino';
import {
  createGnmiServer,
  Gate,
  HttpServer,
  isLoopback,
  Restconf,
  type TlsFiles,
  TlsIdentity,
} from '../server/index.js';
import type { Limits, Service } from '../service/index.js';
import { UsageError } from './errors.js';

/** A port of 0 takes any free one. */
export interface ListenerOptions {
  readonly host: string;
  readonly httpsPort?: number | undefined;
  readonly httpPort?: number | undefined;
  readonly gnmiPort?: number | undefined;
  readonly tls?: TlsFiles | undefined;
}

export interface Listening extends Pick<ListenerOptions, 'httpsPort' | 'httpPort' | 'gnmiPort'> {
  /** Of the certificate at the start, if there is TLS. */
  readonly certificate?: { readonly file: string; readonly fingerprint: string } | undefined;
}

interface Way {
  listen(host: string, port: number): Promise<AddressInfo>;
  close(): Promise<void>;
}

export function authority(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Refuses options that do not go together, before anything is written. */
export async function checkListeners({
  host,
  httpsPort,
  httpPort,
  gnmiPort,
  tls = {},
}: ListenerOptions): Promise<void> {
  if ((tls.cert === undefined) !== (tls.key === undefined))
    throw new UsageError('A TLS certificate and its key must be given together.');
  if ((httpsPort ?? gnmiPort) === undefined && (tls.cert ?? tls.clientCa) !== undefined)
    throw new UsageError(
      'A TLS certificate or a client CA is of use only with an HTTPS port or a gNMI port.',
    );
  if (
    httpPort !== undefined &&
    !(await lookup(host, { all: true })).every(({ address }) => isLoopback(address))
  )
    throw new UsageError(
      `Plain HTTP would show passwords to the network, so it is served only on loopback, and not on ${host}. Use HTTPS.`,
    );
}

export class Listeners {
  private readonly ways: Way[] = [];
  private listening: Listening = {};

  constructor(
    private readonly options: ListenerOptions & { readonly dataDir: string; readonly logger: Logger },
  ) {}

  /** That of RESTCONF, for the URLs in the server's state. Undefined while it is not served. */
  readonly origin = (): string | undefined => {
    const { host } = this.options;
    const { httpsPort, httpPort } = this.listening;
    const name = host === '0.0.0.0' || host === '::' ? hostname() : host;
    if (httpsPort !== undefined) return `https://${authority(name, httpsPort)}`;
    return httpPort === undefined ? undefined : `http://${authority(name, httpPort)}`;
  };

  /** After a failure, `close` must still be called. */
  async start(service: Service, limits: Limits): Promise<Listening> {
    const { host, httpsPort, httpPort, gnmiPort, tls = {}, logger } = this.options;
    const gate = new Gate({ logins: service.logins, limits, logger });
    const parts = { service, gate, limits, logger };
    const site = new Restconf({ ...parts, ownOrigin: () => this.origin() ?? '' });
    const identity =
      (httpsPort ?? gnmiPort) === undefined ? undefined : await TlsIdentity.open(tls, this.options);
    const open = async (name: keyof Listening, port: number, way: Way): Promise<void> => {
      this.ways.push(way);
      this.listening = { ...this.listening, [name]: (await way.listen(host, port)).port };
    };
    if (httpsPort !== undefined)
      await open('httpsPort', httpsPort, new HttpServer({ ...parts, site, identity }));
    if (httpPort !== undefined)
      await open('httpPort', httpPort, new HttpServer({ ...parts, site, identity: undefined }));
    if (gnmiPort !== undefined && identity)
      await open('gnmiPort', gnmiPort, await createGnmiServer({ ...parts, identity }));
    return {
      ...this.listening,
      certificate: identity && {
        file: identity.certificateFile,
        fingerprint: identity.current().fingerprint,
      },
    };
  }

  /** Answers the requests under way, and hangs up. */
  async close(): Promise<void> {
    await Promise.all(this.ways.map((way) => way.close()));
  }
}
