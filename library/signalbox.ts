// All that the package exports. What is exported here can never be taken back.

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Logger } from 'pino';
import {
  ConfigFiles,
  createCallbackLogger,
  describeSkipped,
  type ServerOptions as EngineOptions,
  formatError,
  initialFragments,
  limitsFrom,
  routingApplications,
  type Skipped,
  startServer as startEngine,
} from '../app/index.js';
import { didYouMean, keepHeapSmall } from '../base/index.js';
import { asRefusal } from '../yang/index.js';
import { adapt, moduleRequestOf } from './adapter.js';
import type { Application } from './application.js';

export type {
  Application,
  Change,
  DataNode,
  JsonObject,
  Notification,
  Problem,
  RpcContext,
  Value,
} from './application.js';

export interface ServerOptions {
  /** `127.0.0.1` unless given. */
  readonly host?: string | undefined;
  /** Any free port unless given. */
  readonly port?: number | undefined;
  /** Serves RESTCONF over HTTPS. For this port and the next two, 0 takes any free one. */
  readonly httpsPort?: number | undefined;
  /** Serves RESTCONF over plain HTTP. The host must be a loopback address. */
  readonly httpPort?: number | undefined;
  /** Serves gNMI over TLS. */
  readonly gnmiPort?: number | undefined;
  /** PEM files of the certificate and its key. Unless given, a certificate is made once, in the data directory. */
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  /** A PEM file of the authorities whose certificates log clients in. */
  readonly clientCa?: string | undefined;
  /** Where the store, the users and the host key are kept. Unless given, a temporary folder that `close` removes. */
  readonly dataDir?: string | undefined;
  /** For the user `admin`, whom the first start on a data directory creates. Unless given, a random one. */
  readonly adminPassword?: string | undefined;
  /** XML or JSON files, or directories of them, that fill an empty store, merged in order. */
  readonly configFiles?: readonly string[] | undefined;
  /** XML or JSON text that fills an empty store, merged after the files. */
  readonly config?: string | undefined;
  /** Leaves out of those, and logs, state data and the data of unknown modules, as `--skip-unknown` does. */
  readonly skipUnknown?: boolean | undefined;
  /** `false` leaves out routing policy, SR policy and tunnel policy, with their modules. */
  readonly routing?: boolean | undefined;
  /** Where the route tables of policy contexts are. */
  readonly routesDir?: string | undefined;
  /** Further modules to validate and store, each `NAME` or `NAME@REVISION`. */
  readonly modules?: readonly string[] | undefined;
  /** Where else to look for modules. */
  readonly yangDirs?: readonly string[] | undefined;
  readonly applications?: readonly Application[] | undefined;
  /** This server's limits, named and written as for `--limit`. A number is a count, bytes or milliseconds. */
  readonly limits?: Readonly<Record<string, number | string>> | undefined;
  /** Gets each entry of the log as one line of JSON. If it throws, that entry is lost. Without it nothing is logged. */
  readonly log?: ((line: string) => void) | undefined;
}

export interface Server {
  readonly host: string;
  readonly port: number;
  /** The password of `admin`, if this start had to make one up. It is stored nowhere. */
  readonly createdPassword: string | undefined;
  /** As OpenSSH prints it: `SHA256:…`. */
  readonly hostKeyFingerprint: string;
  /** Each is there if it was asked for. */
  readonly httpsPort?: number | undefined;
  readonly httpPort?: number | undefined;
  readonly gnmiPort?: number | undefined;
  /** The PEM file of the TLS certificate, and its SHA-256 fingerprint at the start. */
  readonly certificate?: { readonly file: string; readonly fingerprint: string } | undefined;
  /** Answers the requests under way, ends the sessions and closes the store. */
  close(): Promise<void>;
}

const OPTION_NAMES: readonly string[] = [
  'host',
  'port',
  'httpsPort',
  'httpPort',
  'gnmiPort',
  'tlsCert',
  'tlsKey',
  'clientCa',
  'dataDir',
  'adminPassword',
  'configFiles',
  'config',
  'skipUnknown',
  'routing',
  'routesDir',
  'modules',
  'yangDirs',
  'applications',
  'limits',
  'log',
] satisfies (keyof ServerOptions)[];

function checkOptions(options: ServerOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown) throw new TypeError(`There is no option "${unknown}".${didYouMean(unknown, OPTION_NAMES)}`);
  if (options.host === '') throw new TypeError('The host is empty. To listen on every address, give "::".');
  if (options.routing === false && options.routesDir !== undefined)
    throw new TypeError('The option "routesDir" has no use when "routing" is false.');
}

function initialOf(
  { configFiles = [], config, skipUnknown, log }: ServerOptions,
  logger: Logger,
): EngineOptions['initial'] {
  if (configFiles.length === 0 && config === undefined) return undefined;
  return async (schema) => {
    // Without a log the list goes to standard error, so that nothing is skipped unseen.
    const onSkipped = log && ((item: Skipped): void => logger.warn(describeSkipped(item)));
    const files = await ConfigFiles.open(schema, configFiles, {
      skipUnknown,
      skipOption: 'skipUnknown',
      onSkipped,
    });
    return initialFragments(schema, config === undefined ? files : files.withText('config', config));
  };
}

function engineOptions(options: ServerOptions): Omit<EngineOptions, 'dataDir'> {
  const { host = '127.0.0.1', port = 0, routing = true, routesDir, applications = [] } = options;
  const logger = createCallbackLogger(options.log);
  const limits = limitsFrom(options.limits ?? {});
  const bundled = routing ? routingApplications({ routesDir, limits }) : [];
  return {
    host,
    port,
    httpsPort: options.httpsPort,
    httpPort: options.httpPort,
    gnmiPort: options.gnmiPort,
    tls: { cert: options.tlsCert, key: options.tlsKey, clientCa: options.clientCa },
    adminPassword: options.adminPassword,
    initial: initialOf(options, logger),
    modules: options.modules?.map(moduleRequestOf),
    yangDirs: [options, ...applications].flatMap(({ yangDirs = [] }) => yangDirs),
    applications: [...bundled, ...applications.map(adapt)],
    limits,
    logger,
  };
}

/** Starts a NETCONF server in this process, and resolves once it listens. */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  checkOptions(options);
  const settings = engineOptions(options);
  keepHeapSmall();
  const dataDir = options.dataDir ?? (await mkdtemp(join(tmpdir(), 'signalbox-')));
  const tidyUp = async (): Promise<void> => {
    if (dataDir !== options.dataDir) await rm(dataDir, { recursive: true, force: true });
  };
  try {
    const { close, ...started } = await startEngine({ ...settings, dataDir });
    return { host: settings.host, ...started, close: () => close().finally(tidyUp) };
  } catch (error) {
    await tidyUp();
    const refusal = asRefusal(error);
    throw refusal ? new Error(refusal.errors.map(formatError).join('\n')) : error;
  }
}
