// A NETCONF server that is already running, named by --peer.
import { readFileSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { InvalidArgumentError } from 'commander';
import { Client } from '../client.js';
import { READ_ALL, WIPE } from '../workload.js';

const SETTINGS = ['name', 'host', 'port', 'user', 'key', 'password', 'pid-file', 'batch'];

function settingsOf(text) {
  const pairs = text.split(',').map((pair) => pair.split(/=(.*)/));
  const [unknown] = pairs.find(([name, value]) => !SETTINGS.includes(name) || !value) ?? [];
  if (unknown !== undefined) {
    throw new InvalidArgumentError(`"${unknown}" is not SETTING=VALUE with one of: ${SETTINGS.join(', ')}.`);
  }
  const settings = { host: '127.0.0.1', ...Object.fromEntries(pairs) };
  const { name, host, port, user, key, password, batch = '1' } = settings;
  if (host !== '::1' && !(isIPv4(host) && host.startsWith('127.'))) {
    throw new InvalidArgumentError('The host must be a loopback address: in 127.0.0.0/8, or ::1.');
  }
  if (!name || !port || !user || !(key || password)) {
    throw new InvalidArgumentError('A peer needs a name, a port, a user, and a key or a password.');
  }
  if (![port, batch].every((number) => /^[1-9]\d*$/.test(number))) {
    throw new InvalidArgumentError('The port and the batch must be whole numbers above 0.');
  }
  return settings;
}

export function parsePeer(text) {
  const { name, host, port, user, key, password, batch, 'pid-file': pidFile } = settingsOf(text);
  async function start() {
    const privateKey = key && readFileSync(key);
    const pid = pidFile && Number.parseInt(readFileSync(pidFile, 'utf8'), 10);
    const client = await Client.connect(
      { host, port: Number(port), username: user, password, privateKey },
      200,
    );
    if (/<(\w+:)?name>/.test(await client.rpc(READ_ALL))) {
      client.close();
      throw new Error('It already holds routing policy, which the benchmark would delete.');
    }
    return { client, pid, wipe: () => client.commit(WIPE), stop: async () => client.close() };
  }
  return { name, batch: batch && Number(batch), start };
}
