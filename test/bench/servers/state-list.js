// A server with one long list of state: `state-list.js provider|source SIZE BUILD FOLDER`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [kind, size, build, folder] = process.argv.slice(2);

writeFileSync(
  join(folder, 'bench.yang'),
  `module bench { yang-version 1.1; namespace "urn:bench"; prefix b;
     container flows { config false; list flow { key name;
       leaf name { type string; } leaf packets { type uint32; } leaf up { type boolean; } } } }`,
);
const flows = Array.from({ length: Number(size) }, (_, i) => ({ name: `flow-${i}`, packets: i, up: true }));
const place = { parent: '/', children: ['bench:flows'] };
const options = { host: '127.0.0.1', port: 0, dataDir: join(folder, 'data'), yangDirs: [folder] };

/** As a program that uses the library gives it. */
async function withProvider() {
  const { startServer } = await import(pathToFileURL(join(build, 'library/signalbox.js')));
  const providers = [{ ...place, read: () => ({ 'bench:flows': { flow: flows } }) }];
  return startServer({
    ...options,
    routing: false,
    applications: [{ name: 'bench', modules: ['bench'], providers }],
  });
}

/** As an engine gives it. */
async function withSource() {
  const { createCallbackLogger, startServer } = await import('../../../build/app/index.js');
  const { SortedMap } = await import('../../../build/base/index.js');
  const { StateList } = await import('../../../build/datastore/index.js');
  const byName = new SortedMap(flows.map((flow) => [flow.name, flow]));
  const flow = new StateList({
    entry: ([name]) => byName.get(name),
    entries: (after) => byName.values(after?.[0]),
    describe: (each) => each,
  });
  const sources = [{ ...place, read: () => ({ 'bench:flows': { flow } }) }];
  const applications = [{ name: 'bench', modules: [{ name: 'bench' }], *prepare() {}, sources }];
  return startServer({ ...options, applications, logger: createCallbackLogger() });
}

const { port, createdPassword } = await (kind === 'source' ? withSource() : withProvider());
console.log(`listening ${port} ${createdPassword}`);
