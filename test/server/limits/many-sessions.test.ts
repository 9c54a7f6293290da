import { setImmediate } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { collectGarbage } from '../../../base/heap.js';
import { Sessions } from '../../../service/sessions.js';
import { Client, logIn } from '../../support/client.js';
import { sized } from '../../support/size.js';
import { box, done, item, serveBox, tagsOf } from '../model.js';

const CONNECTIONS = sized({ quick: 10, full: 50 });
const SESSIONS = 10 * CONNECTIONS;
const SUBSCRIBE = '<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>';

/** Weak references to the server's sessions and their transports, which hold their channel and socket. */
function watchSessions() {
  const { open } = Sessions.prototype;
  const watched: WeakRef<object>[] = [];
  // A spy would keep all that passes through it.
  Sessions.prototype.open = function (transport, ...rest) {
    const session = open.call(this, transport, ...rest);
    watched.push(new WeakRef(session), new WeakRef(transport), new WeakRef(transport.socket));
    return session;
  };
  onTestFinished(() => {
    Sessions.prototype.open = open;
  });
  return watched;
}

const weighed = (id) => box(item(id, `<weight>${id % 256}</weight>`));

/** What session `id` does, by `id % 5`. Only the first two kinds leave an item. */
const WORK = [
  async (client, id) => {
    await done(client.edit('running', weighed(id)));
    expect((await client.get(`/box/item[id=${id}]`)).data.box.item).toEqual({
      id: `${id}`,
      weight: `${id % 256}`,
    });
  },
  async (client, id) => {
    await done(client.edit('candidate', weighed(id)));
    await done(client.commit());
    expect((await client.getConfig('running', `<filter>${box(item(id))}</filter>`)).data.box.item.id).toBe(
      `${id}`,
    );
  },
  async (client, id) => {
    const { errors } = await client.edit('running', box(item(id, '<weight>heavy</weight>')));
    expect(errors).toMatchObject([{ tag: 'invalid-value', path: expect.stringContaining(`'${id}'`) }]);
    expect(await tagsOf(client.unlock('running'))).toEqual(['operation-failed']);
  },
  async (client, id) => {
    await client.must(id % 50 === 3 ? SUBSCRIBE : '<validate><source><running/></source></validate>');
    const own = await client.get(`/netconf-state/sessions/session[session-id=${client.sessionId}]/in-rpcs`);
    expect(own.data['netconf-state'].sessions.session['in-rpcs']).toBe('2');
  },
  (client) => client.write(`\n#100000\n<rpc message-id="1"><get><filter>${'<a/>'.repeat(5000)}`),
];

it(`answers ${SESSIONS} sessions of mixed work rightly, and keeps nothing of them`, async () => {
  // The server's messages that are still arriving.
  let arrivals: ReadonlySet<unknown>;
  const server = await serveBox({ instrument: ({ service }) => ({ arrivals } = service.heap) });
  const observer = await server.connect();
  const watched = watchSessions();
  const connections = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => logIn({ port: server.port })),
  );
  const ids = Array.from({ length: SESSIONS }, (_, id) => id);
  const clients = await Promise.all(
    ids.map(async (id) =>
      (await Client.open(connections[Math.floor((id * CONNECTIONS) / SESSIONS)])).exchangeHellos(),
    ),
  );
  expect(new Set(clients.map(({ sessionId }) => sessionId)).size).toBe(SESSIONS);

  await Promise.all(clients.map((client, id) => WORK[id % 5](client, id)));
  const stored = (await observer.getConfig('running')).data.box.item.map(({ id }) => Number(id));
  expect(stored.sort((a, b) => a - b)).toEqual(ids.filter((id) => id % 5 < 2));
  expect(arrivals.size).toBe(SESSIONS / 5);

  await Promise.all(
    clients.map((client, id) => id % 5 < 4 && id % 2 === 0 && client.must('<close-session/>')),
  );
  for (const ssh of connections) ssh.destroy();
  await vi.waitUntil(() => server.logged('session ended').length === SESSIONS, 30_000);
  const kept = async () => {
    await setImmediate();
    collectGarbage();
    return watched.filter((reference) => reference.deref()).length;
  };
  expect(watched).toHaveLength(3 * SESSIONS);
  await expect.poll(kept, { timeout: 20_000, interval: 200 }).toBe(0);
  expect([arrivals.size, server.logged('internal error')]).toEqual([0, []]);
});
