import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Logger } from 'pino';
import type { AllLimits } from '../app/index.js';
import {
  authority,
  ConfigFiles,
  createLogger,
  describeSkipped,
  initialFragments,
  LOG_FORMATS,
  type LogFormat,
  printGreeting,
  routingApplications,
  type Server,
  startServer,
  UsageError,
} from '../app/index.js';
import { keepHeapSmall, packagePath } from '../base/index.js';
import { DEFAULT_HISTORY_SIZE } from '../datastore/index.js';
import type { MetricsEndpoint } from '../server/index.js';
import { startMetricsEndpoint } from '../server/index.js';
import type { Fragment, Schema } from '../yang/index.js';
import { withLimits } from './limits.js';
import {
  DEFAULT_DATA_DIR,
  directory,
  integerFrom,
  type ModuleOptions,
  notDirectory,
  repeated,
  withModuleOptions,
} from './options.js';

interface ServeOptions extends ModuleOptions {
  readonly host: string;
  readonly port: number;
  readonly dataDir: string;
  readonly routesDir?: string;
  readonly load?: readonly string[];
  readonly demo?: boolean;
  readonly boot: 'running' | 'startup';
  readonly historySize: number;
  readonly logLevel: string;
  readonly limits: AllLimits;
  readonly logFormat: LogFormat;
  readonly httpsPort?: number;
  readonly httpPort?: number;
  readonly gnmiPort?: number;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly clientCa?: string;
  readonly metricsHost?: string;
  readonly metricsPort?: number;
}

const LOOPBACK = '127.0.0.1';
const DEMO_DIR = packagePath('examples/demo');

function demoFiles(): string[] {
  return readdirSync(DEMO_DIR)
    .filter((name) => name.endsWith('.xml'))
    .map((name) => join(DEMO_DIR, name));
}

/** Node takes an empty host for every address. */
function address(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('Expected an address; "::" is all of them.');
  return text;
}

function greeting(
  { port, createdPassword, hostKeyFingerprint, httpsPort, httpPort, gnmiPort, certificate }: Server,
  { host, dataDir }: ServeOptions,
  metrics: MetricsEndpoint | undefined,
): string {
  const reachable = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  const password = createdPassword
    ? `${createdPassword}   (shown only this once)`
    : 'as it was set; `signalbox user passwd admin` sets another';
  return [
    `Signalbox is listening on ${authority(host, port)}.`,
    `  User      admin`,
    `  Password  ${password}`,
    `  Host key  ${hostKeyFingerprint}`,
    `  Data      ${resolve(dataDir)}`,
    ...(httpsPort ? [`  RESTCONF  https://${authority(reachable, httpsPort)}/restconf`] : []),
    ...(httpPort ? [`  RESTCONF  http://${authority(reachable, httpPort)}/restconf`] : []),
    ...(gnmiPort ? [`  gNMI      ${authority(reachable, gnmiPort)}`] : []),
    ...(certificate
      ? [`  TLS       ${certificate.file}`, `            SHA-256 fingerprint ${certificate.fingerprint}`]
      : []),
    ...(metrics
      ? [`  Metrics   http://${authority(metrics.address.address, metrics.address.port)}/metrics`]
      : []),
    'Connect with either of:',
    `  ssh -p ${port} admin@${reachable} -s netconf`,
    `  netconf-console --host ${reachable} --port ${port} -u admin -p PASSWORD --get-config`,
    '',
  ].join('\n');
}

function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((stop) => {
    // Only once: a second signal ends the process at once.
    process.once('SIGINT', stop);
    process.once('SIGTERM', stop);
  });
}

async function startMetrics(
  { metricsHost, metricsPort }: ServeOptions,
  logger: Logger,
): Promise<MetricsEndpoint | undefined> {
  if (metricsPort === undefined) {
    if (metricsHost !== undefined) throw new UsageError('--metrics-host needs --metrics-port.');
    return undefined;
  }
  return startMetricsEndpoint(metricsHost ?? LOOPBACK, metricsPort, logger);
}

async function run(
  options: ServeOptions,
  logger: Logger,
  metrics: MetricsEndpoint | undefined,
): Promise<void> {
  const files = [...(options.demo ? demoFiles() : []), ...(options.load ?? [])];
  let loaded = false;
  const initial = async (schema: Schema): Promise<Fragment[]> => {
    loaded = true;
    const opened = await ConfigFiles.open(schema, files, {
      skipUnknown: options.skipUnknown,
      onSkipped: (item) => logger.warn(describeSkipped(item)),
    });
    return initialFragments(schema, opened);
  };
  const server = await startServer({
    host: options.host,
    port: options.port,
    httpsPort: options.httpsPort,
    httpPort: options.httpPort,
    gnmiPort: options.gnmiPort,
    tls: { cert: options.tlsCert, key: options.tlsKey, clientCa: options.clientCa },
    dataDir: options.dataDir,
    boot: options.boot,
    historySize: options.historySize,
    modules: options.module,
    yangDirs: options.yangDir,
    applications: routingApplications({
      routesDir: options.routesDir ?? (options.demo ? join(DEMO_DIR, 'routes') : undefined),
      limits: options.limits,
    }),
    initial: files.length > 0 ? initial : undefined,
    adminPassword: process.env.SIGNALBOX_ADMIN_PASSWORD,
    limits: options.limits,
    logger,
    instrument: metrics?.instrument,
  });
  const stopped = stopSignal();
  if (files.length > 0 && !loaded) {
    logger.warn(
      `The store already has a configuration, which is served: ${options.load ? '--load' : '--demo'} fills only an empty one.`,
    );
  }
  metrics?.report('ok');
  printGreeting(greeting(server, options, metrics), logger);
  logger.info({ signal: await stopped }, 'stopping');
  metrics?.report('stopping');
  await server.close();
}

async function serve(options: ServeOptions): Promise<void> {
  if (options.skipUnknown && !options.load) throw new UsageError('--skip-unknown needs --load.');
  keepHeapSmall();
  // LevelDB makes its own files, which are the owner's alone like the rest.
  process.umask(0o077);
  const logger = createLogger(options.logLevel, options.logFormat);
  const metrics = await startMetrics(options, logger);
  await run(options, logger, metrics).finally(() => metrics?.close());
}

const ENVIRONMENT_HELP = `
Each flag can also be a variable, such as SIGNALBOX_DATA_DIR=/srv/signalbox or
SIGNALBOX_DEMO=true; commas part the values of a repeatable one. A flag wins.
SIGNALBOX_ADMIN_PASSWORD is the password that the first start gives "admin".`;

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve NETCONF over SSH, and RESTCONF and gNMI if they are given a port')
    .option('--host <address>', 'the address to listen on', address, LOOPBACK)
    .option('--port <port>', 'the port to listen on; 0 takes any free one', integerFrom(0, 65535), 2022)
    .option('--https-port <port>', 'serve RESTCONF over HTTPS on this port', integerFrom(0, 65535))
    .option('--http-port <port>', 'serve RESTCONF over plain HTTP, on loopback only', integerFrom(0, 65535))
    .option('--gnmi-port <port>', 'serve gNMI over TLS on this port', integerFrom(0, 65535))
    .option(
      '--tls-cert <file>',
      'the certificate for both, with its chain; without this, one is made once',
      notDirectory,
    )
    .option('--tls-key <file>', 'its private key', notDirectory)
    .option(
      '--client-ca <file>',
      'let clients log in with a certificate from these authorities',
      notDirectory,
    )
    .option('--data-dir <dir>', 'where the store, the users and the host key are kept', DEFAULT_DATA_DIR)
    .option('--routes-dir <dir>', 'where the route tables of policy contexts are', directory)
    .option(
      '--load <config...>',
      'fill an empty store from these XML or JSON files or directories',
      repeated(String),
    )
    .option('--demo', 'fill an empty store with the demo network, and use its route table')
    .addOption(
      new Option('--boot <datastore>', 'what running starts from')
        .choices(['running', 'startup'])
        .default('running'),
    )
    .option('--history-size <commits>', 'how many commits are kept', integerFrom(1), DEFAULT_HISTORY_SIZE)
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(
      new Option('--log-format <format>', 'auto is text on a terminal, and JSON elsewhere')
        .choices(LOG_FORMATS)
        .default('auto'),
    )
    .option(
      '--metrics-port <port>',
      'serve /metrics and /health over HTTP on this port',
      integerFrom(0, 65535),
    )
    .option('--metrics-host <address>', `the address for that; without this, ${LOOPBACK}`, address)
    .addHelpText('after', ENVIRONMENT_HELP);
  withLimits(withModuleOptions(command), 'modules', 'routes', 'proofs', 'clients').action(serve);
}
