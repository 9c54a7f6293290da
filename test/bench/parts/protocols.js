// RESTCONF and gNMI beside NETCONF, on one server: a write of one entry, and a read of everything.
import { strictEqual } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Users } from '../../../build/service/users/users.js';
import { editConfig } from '../client.js';
import { megabytes, resetPeak, settle } from '../processes.js';
import { medianOf, samples } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { GnmiClient, RestconfClient } from '../web-clients.js';
import { change, configuration, networkOf, READ_ALL, SETS, scattered } from '../workload.js';
import { countIn } from './state.js';

const PASSWORD = 'bench-password';
const WRITES_PER_TURN = 100;
const TOP = 'ietf-routing-policy:routing-policy';
const WHOLE = { elem: [{ name: TOP }] };

export async function withClients(server, task) {
  const ca = readFileSync(join(server.dataDir, 'tls/cert.pem'));
  const address = (pattern) => ({
    port: Number(pattern.exec(server.process.text())[1]),
    ca,
    password: PASSWORD,
  });
  const [web, grpc] = [
    new RestconfClient(address(/https:\S+:(\d+)/)),
    new GnmiClient(address(/gNMI +\S+:(\d+)/)),
  ];
  try {
    // The first login pays for the password's hash.
    await web.send('GET', '');
    await grpc.send('Capabilities', {});
    return await task({ netconf: server.client, web, grpc });
  } finally {
    web.close();
    grpc.close();
  }
}

async function byNetconf(client, operation) {
  let pieces;
  const ms = await client.time(async () => {
    pieces = await client.rpcInPieces(operation);
  });
  return { ms, pieces };
}

const editRunning = (config) => editConfig(config).replace('<candidate/>', '<running/>');

/** The entry that `change(n, size)` adds. */
function entryOf(n, size) {
  const i = scattered(n, size);
  return {
    set: `set-${i % SETS}`,
    keys: { 'ip-prefix': `${networkOf(i)}/25`, 'mask-length-lower': 25, 'mask-length-upper': 32 },
  };
}

/** Each adds the entry, or with `undoes` deletes it. */
export const WRITES = {
  NETCONF: ({ netconf }, n, size, undoes) =>
    byNetconf(netconf, editRunning(change(n, size)[undoes ? 'undo' : 'edit'])),
  RESTCONF({ web }, n, size, undoes) {
    const { set, keys } = entryOf(n, size);
    const parent = `/data/${TOP}/defined-sets/prefix-sets/prefix-set=${set},ipv4/prefixes`;
    if (undoes)
      return web.send('DELETE', `${parent}/prefix-list=${Object.values(keys).map(encodeURIComponent)}`);
    return web.send('POST', parent, { body: JSON.stringify({ 'ietf-routing-policy:prefix-list': [keys] }) });
  },
  gNMI({ grpc }, n, size, undoes) {
    const { set, keys } = entryOf(n, size);
    const elem = [
      ...[TOP, 'defined-sets', 'prefix-sets'].map((name) => ({ name })),
      { name: 'prefix-set', key: { name: set, mode: 'ipv4' } },
      { name: 'prefixes' },
      {
        name: 'prefix-list',
        key: Object.fromEntries(Object.entries(keys).map(([name, value]) => [name, `${value}`])),
      },
    ];
    const val = { jsonIetfVal: btoa(JSON.stringify(keys)) };
    return grpc.send('Set', undoes ? { delete: [{ elem }] } : { update: [{ path: { elem }, val }] });
  },
};

/** Each with a text that its reply has once for each entry. The last reads operational, and has an update for each leaf. */
export const READS = {
  NETCONF: ['<ip-prefix>', ({ netconf }) => byNetconf(netconf, READ_ALL)],
  'RESTCONF, JSON': ['"ip-prefix"', ({ web }) => web.send('GET', `/data/${TOP}?content=config`)],
  'RESTCONF, XML': [
    '<ip-prefix>',
    ({ web }) => web.send('GET', `/data/${TOP}?content=config`, { format: 'xml' }),
  ],
  'gNMI Get, JSON_IETF': [
    '"ip-prefix"',
    ({ grpc }) => grpc.send('Get', { path: [WHOLE], type: 'CONFIG', encoding: 'JSON_IETF' }),
  ],
  'gNMI Subscribe, PROTO': [
    '\x1a\x0b\x0a\x09ip-prefix',
    ({ grpc }) =>
      grpc.send('Subscribe', {
        subscribe: { subscription: [{ path: WHOLE }], mode: 'ONCE', encoding: 'PROTO' },
      }),
  ],
};

/** The ways take turns, so that a drift of the machine's speed falls on all alike. */
async function measureInTurns(record, place, most, ways, measure) {
  const names = Object.keys(ways);
  const rounds = await samples(
    most,
    async (n) => {
      const times = [];
      for (const name of names) times.push(await measure(ways[name], n));
      return times;
    },
    30_000,
  );
  for (const [index, server] of names.entries())
    record({ ...place, server }, medianOf(rounds.flatMap((times) => times[index])));
}

async function read(clients, [mark, send], size) {
  const { ms, pieces } = await send(clients);
  strictEqual(countIn(pieces, mark), size);
  return ms;
}

async function measureSize({ options, record }, server, size) {
  await new Users(server.dataDir).setPassword('admin', PASSWORD);
  await server.client.commit(...configuration(size));
  await settle(server.pid);
  await withClients(server, async (clients) => {
    await measureInTurns(record, { work: 'protocolWrite', size }, 20, WRITES, (write, turn) =>
      samples(WRITES_PER_TURN, async (i) => {
        const n = turn * WRITES_PER_TURN + i;
        const { ms } = await write(clients, n, size);
        // NETCONF's deletion fails unless the write has added that very entry.
        await (i === 0 ? WRITES.NETCONF : write)(clients, n, size, true);
        return ms;
      }),
    );
    if (size === options.middleSize)
      await measureInTurns(record, { work: 'protocolRead', size }, 15, READS, (way) =>
        read(clients, way, size),
      );
  });
  // Each read gets a server that has just started, so that its peak owes nothing to another.
  for (const [name, way] of size === options.middleSize ? Object.entries(READS) : []) {
    await server.kill();
    await server.launch();
    await withClients(server, async (clients) => {
      await settle(server.pid);
      resetPeak(server.pid);
      await read(clients, way, size);
      record({ work: 'peakOfProtocol', size, server: name }, { value: megabytes(server.pid, 'VmHWM') });
    });
  }
}

export async function measureProtocols(run) {
  const { options } = run;
  for (const size of new Set([options.sizes[0], options.middleSize, options.sizes.at(-1)]))
    await withSignalbox(options, (server) => measureSize(run, server, size), [
      '--https-port',
      '0',
      '--gnmi-port',
      '0',
    ]);
}
