// A real server on a free loopback port, with its data in a folder of its own.

import { scryptSync } from 'node:crypto';
import { join } from 'node:path';
import { pino } from 'pino';
import { onTestFinished, vi } from 'vitest';
import { startServer } from '../../app/server.js';
import { Users } from '../../service/users/users.js';
import { updateUsersFile } from '../../service/users/users-file.js';
import { scratch } from './cli.js';
import { ADMIN_PASSWORD, connect } from './client.js';
import { testLimits } from './limits.js';
import { moduleFolder } from './module-folders.js';
import { moduleText, sourcesOf } from './schema.js';

/** With a hash of the least cost, since a real one would take most of a test's time. */
function addUser(dataDir, name) {
  const key = scryptSync(ADMIN_PASSWORD, 'NaCl', 32, { N: 2 }).toString('base64').replace('=', '');
  const user = { name, passwordHash: `$scrypt$ln=1,r=8,p=1$TmFDbA$${key}`, keys: [] };
  return updateUsersFile(dataDir, (file) => ({ ...file, users: [...file.users, user] }));
}

class TestServer {
  /** The log's entries, as objects. */
  log = [];
  #options;
  #running;

  constructor(options) {
    this.#options = options;
    this.dataDir = options.dataDir;
    this.users = new Users(this.dataDir);
  }

  /** Stops the server if it runs, and starts it on the same data, with some options changed. */
  async restart(changes = {}) {
    await this.close();
    const logger = pino({ base: undefined }, { write: (line) => this.log.push(JSON.parse(line)) });
    const options = { logger, ...this.#options, ...changes };
    const limits = Object.assign(Object.create(testLimits), options.limits);
    this.#running = await startServer({ ...options, limits });
    const { close: _, ...facts } = this.#running;
    return Object.assign(this, facts);
  }

  /** A session of `admin`, unless the options name another user. */
  connect(options = {}) {
    return connect({ port: this.port, ...options });
  }

  /** A session of a new user. */
  async connectAs(username) {
    await this.addUser(username);
    return this.connect({ username });
  }

  /** With the password of `admin`. */
  async addUser(username) {
    if (!(await this.users.find(username))) await addUser(this.dataDir, username);
  }

  logged(message) {
    return this.log.filter(({ msg }) => msg === message);
  }

  async close() {
    await this.#running?.close();
  }
}

/**
 * Starts a server that is stopped and removed when the test ends. `yang` is the body of a module `test`
 * (prefix `t`, namespace `urn:test`), `otherYang` are whole modules, and the rest is for `startServer`.
 */
export async function serve({
  yang = undefined,
  otherYang = [],
  modules = [],
  yangDirs = [],
  ...options
} = {}) {
  const sources = sourcesOf(...(yang === undefined ? [] : [moduleText('test', yang, 't')]), ...otherYang);
  const implemented = [...sources].filter(([, text]) => !/^\s*submodule\s/.test(text));
  const server = new TestServer({
    host: '127.0.0.1',
    port: 0,
    dataDir: join(scratch(), 'data'),
    applications: [],
    modules: [...implemented.map(([file]) => ({ name: file.replace(/\.yang$/, '') })), ...modules],
    yangDirs: [moduleFolder(sources), ...yangDirs],
    ...options,
  });
  onTestFinished(() => {
    // Closing waits for a client that reads nothing, which on a stopped clock would be for ever.
    vi.useRealTimers();
    return server.close();
  });
  if (!('adminPassword' in options) && !('dataDir' in options)) await addUser(server.dataDir, 'admin');
  return server.restart();
}
