import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, Option } from 'commander';
import { destination, pino } from 'pino';
import { DEFAULT_HISTORY_SIZE } from '../datastore/datastores.js';
import { type Server, startServer } from '../server/server.js';
import { treeOf } from '../yang/data/edit.js';
import { ErrorList } from '../yang/data/errors.js';
import type { Fragment } from '../yang/data/fragment.js';
import type { Schema } from '../yang/schema/model.js';
import { checkExpressibleInXml } from '../yang/xml/expressible.js';
import { routingApplications } from './applications.js';
import { ConfigFiles } from './config-files.js';
import { keepHeapSmall } from './heap.js';
import {
  DEFAULT_DATA_DIR,
  directory,
  integerFrom,
  type ModuleOptions,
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
}

const DEMO_DIR = fileURLToPath(new URL('../../examples/demo', import.meta.url));

function demoFiles(): string[] {
  return readdirSync(DEMO_DIR)
    .filter((name) => name.endsWith('.xml'))
    .map((name) => join(DEMO_DIR, name));
}

/** Clients read XML, so a value that only JSON can express would come back to them as another. */
async function readInitial(schema: Schema, files: readonly string[]): Promise<Fragment[]> {
  const fragments = (await ConfigFiles.open(schema, files)).fragments();
  const errors = new ErrorList();
  checkExpressibleInXml(schema, treeOf(schema, fragments), errors.report);
  errors.throwIfAny();
  return fragments;
}

function greeting(
  { port, createdPassword, hostKeyFingerprint }: Server,
  { host, dataDir }: ServeOptions,
): string {
  const reachable = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  const password = createdPassword
    ? `${createdPassword}   (shown only this once)`
    : 'as it was set; `signalbox user passwd admin` sets another';
  return [
    `Signalbox is listening on ${host.includes(':') ? `[${host}]` : host}:${port}.`,
    `  User      admin`,
    `  Password  ${password}`,
    `  Host key  ${hostKeyFingerprint}`,
    `  Data      ${resolve(dataDir)}`,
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

async function serve(options: ServeOptions): Promise<void> {
  keepHeapSmall();
  // LevelDB makes its own files, which are the owner's alone like the rest.
  process.umask(0o077);
  const logger = pino({ level: options.logLevel }, destination({ dest: process.stderr.fd, sync: true }));
  const files = [...(options.demo ? demoFiles() : []), ...(options.load ?? [])];
  let loaded = false;
  const initial = async (schema: Schema): Promise<Fragment[]> => {
    loaded = true;
    return readInitial(schema, files);
  };
  const server = await startServer({
    host: options.host,
    port: options.port,
    dataDir: options.dataDir,
    boot: options.boot,
    historySize: options.historySize,
    modules: options.module,
    yangDirs: options.yangDir,
    applications: routingApplications({ routesDir: options.routesDir }),
    initial: files.length > 0 ? initial : undefined,
    adminPassword: process.env.SIGNALBOX_ADMIN_PASSWORD,
    logger,
  });
  const stopped = stopSignal();
  if (files.length > 0 && !loaded) {
    logger.warn(
      `The store already has a configuration, which is served: ${options.load ? '--load' : '--demo'} fills only an empty one.`,
    );
  }
  process.stdout.write(greeting(server, options));
  logger.info({ signal: await stopped }, 'stopping');
  await server.close();
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve NETCONF over SSH')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <port>', 'the port to listen on; 0 takes any free one', integerFrom(0, 65535), 2022)
    .option('--data-dir <dir>', 'where the store, the users and the host key are kept', DEFAULT_DATA_DIR)
    .option('--routes-dir <dir>', 'where the route tables of policy contexts are', directory)
    .option('--load <config...>', 'fill an empty store from these XML or JSON files', repeated(String))
    .option('--demo', 'fill an empty store with the demo network')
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
    );
  withModuleOptions(command).action(serve);
}
