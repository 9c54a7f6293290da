// The server and its clients run on the loopback of a network namespace of their own, where packets can be lost.
import { readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { NC } from '../../support/client.js';
import { startProcess } from '../../support/serve-process.js';
import { program, run } from '../support/outside.js';
import { libnetconf2 } from './client.js';

const INTERVAL_MS = 200;
/** With its padding and its MAC, a probe is no larger than this. */
const PROBE_BYTES = 128;
const DOOMED = '127.0.0.2';
const POLICY = `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy"><policy-definitions>
  <policy-definition><name>on-trial</name></policy-definition></policy-definitions></routing-policy>`;
const GET = `<get-config xmlns="${NC}"><source><running/></source></get-config>`;

/** The fewest bytes that wait to be read by any client of `port`, in the namespace of the process. */
function countUnread(pid: number, port: number) {
  const rows = readFileSync(`/proc/${pid}/net/tcp`, 'utf8').matchAll(/^ *\d+: \S+ \w+:(\w+) 01 \w+:(\w+)/gm);
  const clients = [...rows].filter(([, remotePort]) => Number.parseInt(remotePort, 16) === port);
  return Math.min(...clients.map(([, , unread]) => Number.parseInt(unread, 16)));
}

async function serveInNamespace() {
  const ip = program('ip', 'iproute2');
  // The rule for local addresses comes first, unless it is moved.
  const setUp = `${ip} link set lo up && ${ip} rule add pref 100 lookup local && ${ip} rule del pref 0 && exec "$@"`;
  const server = startProcess(['--limit', `keepalive-interval=${INTERVAL_MS}ms`], {
    wrapper: [program('unshare', 'util-linux'), '--map-root-user', '--net', 'sh', '-c', setUp, 'sh'],
  });
  const port = await server.listening();
  const wrapper = [program('nsenter', 'util-linux'), `-t${server.pid}`, '-U', '-n', '--preserve-credentials'];
  return {
    output: server.output,
    connect: (source = '127.0.0.1') => libnetconf2(port, { source, wrapper }),
    /** Resolves once each client has left at least so many probes unread, or none is connected. */
    async awaitProbes(count: number) {
      await vi.waitUntil(() => countUnread(server.pid, port) >= count * PROBE_BYTES, 120_000);
    },
    async losePackets(direction: string) {
      const rule = [ip, 'rule', 'add', 'pref', '10', direction, DOOMED, 'blackhole'];
      expect(await run(wrapper[0], [...wrapper.slice(1), ...rule])).toMatchObject({ status: 0 });
    },
  };
}

async function commitOnTrial(client) {
  const edit = `<edit-config xmlns="${NC}"><target><candidate/></target><config>${POLICY}</config></edit-config>`;
  const commit = `<commit xmlns="${NC}"><confirmed/><confirm-timeout>600</confirm-timeout></commit>`;
  for (const operation of [edit, commit]) expect(await client.call(operation)).toContain('<ok/>');
}

it('keeps an idle client, which answers no keepalive, and its confirmed commit', async () => {
  const server = await serveInNamespace();
  const idle = await server.connect();
  await commitOnTrial(idle);
  await server.awaitProbes(20);
  expect(await idle.call(`<commit xmlns="${NC}"/>`)).toContain('<ok/>');
  expect(await idle.call(GET)).toContain('on-trial');
});

it.each([
  ['whose acknowledgements are lost', 'from'],
  ['to which there is no route', 'to'],
])('drops a client %s, and undoes its confirmed commit', async (_, direction) => {
  const server = await serveInNamespace();
  const [doomed, other] = [await server.connect(DOOMED), await server.connect()];
  await commitOnTrial(doomed);
  await server.awaitProbes(6);
  expect(await other.call(GET)).toContain('on-trial');
  await server.losePackets(direction);
  await expect.poll(() => other.call(GET), { timeout: 60_000, interval: 200 }).not.toContain('on-trial');
  expect(server.output.stderr).toContain('has stopped acknowledging');
});
