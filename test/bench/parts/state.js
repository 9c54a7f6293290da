// Reads of state: all of <operational> beside all of running, and one entry of a long list.
import { match, strictEqual } from 'node:assert/strict';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client } from '../client.js';
import { launch, megabytes, resetPeak, scratchFolder, settle } from '../processes.js';
import { medianOf, sample, samples } from '../sampling.js';
import { withSignalbox } from '../servers/signalbox.js';
import { get, SHAPES } from '../shapes.js';
import { scattered } from '../workload.js';
import { recordWaits } from './wait.js';

export const LIST_SIZES = [1000, 500_000];
const LIST_SERVER = fileURLToPath(new URL('../servers/state-list.js', import.meta.url));

const getData = (datastore) =>
  '<get-data xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-nmda" xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">' +
  `<datastore>ds:${datastore}</datastore></get-data>`;

export function countIn(pieces, text) {
  let [count, rest] = [0, ''];
  for (const piece of pieces) {
    const parts = (rest + piece.toString('latin1')).split(text);
    count += parts.length - 1;
    rest = parts.at(-1).slice(1 - text.length);
  }
  return count;
}

/** An entry has its prefix as a key and in `config`, and in <operational> in `state` too. */
const WHOLE_READS = [
  { name: 'Running', datastore: 'running', prefixesPerEntry: 2 },
  { name: 'Operational', datastore: 'operational', prefixesPerEntry: 3 },
];

/** Each read gets a server that has just started, so that its peak owes nothing to the load or to the other read. */
function measureWholeReads({ options, record }) {
  const size = options.sizes.at(-1);
  return withSignalbox(options, async (server) => {
    await server.client.commit(SHAPES.openconfig.load(size));
    await settle(server.pid);
    for (const { name, datastore, prefixesPerEntry } of WHOLE_READS) {
      await server.kill();
      await server.launch();
      await settle(server.pid);
      resetPeak(server.pid);
      const { client } = server;
      await recordWaits(server, size, record, async () => {
        let pieces;
        const start = Date.now();
        const ms = await client.time(async () => {
          pieces = await client.rpcInPieces(getData(datastore));
        });
        record({ work: `read${name}`, size }, medianOf([ms]));
        record({ work: `peak${name}`, size }, { value: megabytes(server.pid, 'VmHWM') });
        strictEqual(countIn(pieces, '<ip-prefix>'), prefixesPerEntry * size);
        return { [`wait${name}`]: [start, start + ms] };
      });
    }
  });
}

async function measureOneEntry({ options, record }, kind, size) {
  const folder = scratchFolder();
  const build = join(options.signalbox, '../..');
  const child = launch(process.execPath, [LIST_SERVER, kind, size, build, folder], join(folder, 'log'));
  try {
    const [, port, password] = await child.until((output) => /^listening (\d+) (\S+)\n/m.exec(output));
    const address = { host: '127.0.0.1', port: Number(port), username: 'admin', password };
    const client = await Client.connect(address);
    const readOne = (n) => {
      const i = scattered(n, size);
      const filter = `<flows xmlns="urn:bench"><flow><name>flow-${i}</name></flow></flows>`;
      return client.time(async () => match(await client.rpc(get(filter)), new RegExp(`<packets>${i}<`)));
    };
    record({ work: `${kind}Entry`, size }, await sample(500, readOne));
    if (size > LIST_SIZES[0]) {
      await recordWaits({ address }, size, record, async () => {
        const start = Date.now();
        await samples(Infinity, readOne, 3000);
        return { [`${kind}Wait`]: [start, Date.now()] };
      });
    }
    client.close();
  } finally {
    await child.stop();
  }
}

export async function measureState(run) {
  const { sizes, isOwnBuild } = run.options;
  await measureWholeReads(run);
  // A source is no part of the library's API, so another build cannot be given one.
  for (const kind of isOwnBuild ? ['provider', 'source'] : ['provider']) {
    for (const size of new Set(LIST_SIZES.map((each) => Math.min(each, sizes.at(-1)))))
      await measureOneEntry(run, kind, size);
  }
}
