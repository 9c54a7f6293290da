import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateKeyPair } from '../../../build/server/transport/ssh/host-key.js';
import { parseKey } from '../../../build/service/users/keys.js';
import { Users } from '../../../build/service/users/users.js';
import { Client } from '../client.js';
import { launch, scratchFolder } from '../processes.js';

export const SIGNALBOX = 'Signalbox';

/** `signalbox serve` with its default settings, on an empty store. */
export class Signalbox {
  #folder = scratchFolder();
  #key = generateKeyPair();
  #options;
  #args;

  static async start(options, args = []) {
    const server = new Signalbox(options, args);
    await new Users(server.dataDir).addKeys('admin', [parseKey(server.#key.public)]);
    await server.launch();
    return server;
  }

  constructor(options, args) {
    this.#options = options;
    this.#args = args;
  }

  get pid() {
    return this.process.pid;
  }

  get dataDir() {
    return join(this.#folder, 'data');
  }

  async launch() {
    const serve = ['serve', '--port', '0', '--data-dir', this.dataDir, ...this.#args];
    this.process = launch(process.execPath, commandLine(this.#options, serve), join(this.#folder, 'log'));
    const [, port] = await this.process.until((output) => /listening on \S+:(\d+)/.exec(output));
    this.address = {
      host: '127.0.0.1',
      port: Number(port),
      username: 'admin',
      privateKey: this.#key.private,
    };
    this.client = await Client.connect(this.address);
  }

  async kill() {
    this.client.close();
    // Node writes a profile only at an orderly end.
    const signal = this.#options.profile ? 'SIGTERM' : 'SIGKILL';
    await this.process.stop(signal);
  }

  async stop() {
    await this.kill();
    rmSync(this.#folder, { recursive: true });
  }
}

/** Node's arguments for the `signalbox` command. */
export function commandLine({ signalbox, profile }, args) {
  return [...(profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : []), signalbox, ...args];
}

export async function withSignalbox(options, task, args = []) {
  const server = await Signalbox.start(options, args);
  try {
    return await task(server);
  } finally {
    await server.stop();
  }
}
