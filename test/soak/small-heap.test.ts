// Input that is too much for the heap is refused, and the process lives on.
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { POLICIES } from '../routing/policy/contexts/setting.js';
import { scratch, signalbox } from '../support/cli.js';
import { Client, chunked } from '../support/client.js';
import { moduleText } from '../support/schema.js';
import { serveProcess } from '../support/serve-process.js';

const OWN = moduleText(
  'own',
  'leaf name { type string; } container all { list part { key id; leaf id { type string; } leaf-list value { type uint32; } } }',
);
const own = () => ['--yang-dir', scratch({ 'own.yang': OWN }), '--module', 'own'];

describe('with a small heap', () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  const part = (id, count) => {
    const values = Array.from({ length: count }, (_, i) => `<value>${i}</value>`).join('');
    return `<all xmlns="urn:own"><part><id>${id}</id>${values}</part></all>`;
  };

  it('a server refuses several requests at once that do not fit, and goes on', async () => {
    const server = await serveProcess(own(), { env });
    const clients = await Promise.all([0, 1, 2].map(() => server.connect()));
    // One that only just fits would be stored, and would rightly leave no room for the last edit.
    const large = (id) => part(id, 900_000);
    const replies = await Promise.all(clients.map((client, id) => client.edit('running', large(id))));
    const outcomes = replies.map(({ errors }) => errors[0]?.tag ?? 'ok');
    expect(outcomes.filter((outcome) => outcome !== 'ok')).toContain('resource-denied');
    for (const [id, client] of clients.entries()) {
      const { data } = await client.get(`/all/part[id=${id}]/id`);
      expect(outcomes[id]).toBe(data ? 'ok' : 'resource-denied');
    }
    expect((await clients[0].edit('running', part(9, 5000))).ok).toBe(true);
  });

  it('a server refuses a value that is larger than the heap, and goes on', async () => {
    const client = await (await serveProcess(own(), { env })).connect();
    const { errors } = await client.edit(
      'running',
      `<name xmlns="urn:own">${'x'.repeat(70 * 2 ** 20)}</name>`,
    );
    expect(errors).toMatchObject([{ tag: 'too-big' }]);
    expect((await client.edit('running', part(1, 10))).ok).toBe(true);
  });

  it('a server lists many errors under a long key', async () => {
    const client = await (await serveProcess(own(), { env })).connect();
    const bad = '<value>x</value>'.repeat(1000);
    client.channel.removeAllListeners('data');
    client.send(
      `<rpc message-id="1"><edit-config><target><running/></target><config><all xmlns="urn:own"><part><id>${'k'.repeat(80_000)}</id>${bad}</part></all></config></edit-config></rpc>`,
    );
    let [size, tail] = [0, ''];
    for await (const bytes of client.channel) {
      size += bytes.length;
      tail = (tail + bytes.toString('latin1')).slice(-100);
      if (tail.includes('</rpc-reply>')) break;
    }
    expect(tail).toContain('</rpc-reply>');
    expect(size).toBeGreaterThan(80_000_000);
  });

  it('a server outlives many clients that ask for a long value and do not read it', async () => {
    // The fifth of the heap that is kept free must have room for writing the value once.
    const server = await serveProcess(own(), { env: { NODE_OPTIONS: '--max-old-space-size=160' } });
    const client = await server.connect();
    expect(
      (
        await client.edit(
          'running',
          `<name xmlns="urn:own">${'>'.repeat(2 ** 19)}${'x'.repeat(2 ** 22)}</name>`,
        )
      ).ok,
    ).toBe(true);
    const firstPieces = [];
    for (let i = 0; i < 28; i++) {
      const { channel, closed } = await (await Client.open(client.ssh)).exchangeHellos();
      channel.write(
        chunked('<rpc message-id="1"><get-config><source><running/></source></get-config></rpc>'),
      );
      firstPieces.push(String(await Promise.race([once(channel, 'data'), closed])));
      expect(server.output.stderr).not.toContain('FATAL');
      channel.pause();
    }
    expect(firstPieces[0]).toContain('&gt;&gt;');
    expect(firstPieces.some((piece) => piece.includes('resource-denied'))).toBe(true);
    expect((await client.lock('running')).ok).toBe(true);
  });

  it('a topology that unpacks to a gigabyte is refused', () => {
    const member = gzipSync(Buffer.alloc(2 ** 23, ' '));
    const cwd = scratch({ 'net.gz': Buffer.concat(Array(128).fill(member)) });
    expect(signalbox(['topology', 'net.gz', '--headend', '0'], { cwd, env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('more than 32 MiB'),
    });
  });
});

it('a small heap outlasts the creation and deletion of many policies with long names', async () => {
  const server = await serveProcess([], { env: { NODE_OPTIONS: '--max-old-space-size=96' } });
  const client = await server.connect();
  const policy = (name, operation) =>
    `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy"><policy-definitions>
     <policy-definition nc:operation="${operation}"><name>${name}</name></policy-definition>
     </policy-definitions></routing-policy>`;
  for (let i = 0; i < 80; i++) {
    const name = `${i}`.padEnd(1_000_000, 'x');
    for (const operation of ['create', 'delete'])
      expect((await client.edit('running', policy(name, operation))).errors, `round ${i}`).toEqual([]);
  }
});

describe('a table', () => {
  it('is refused if it does not fit in the heap', () => {
    const routes = Array.from({ length: 400_000 }, (_, med) => `{"prefix":"::/0","med":${med}}\n`).join('');
    const cwd = scratch({ 'policy.xml': POLICIES, routes });
    const env = { NODE_OPTIONS: '--max-old-space-size=96' };
    expect(
      signalbox(['evaluate', 'policy.xml', '--policy', 'in', '--routes', 'routes'], { cwd, env }),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The table does not fit in memory.'),
    });
  });
});
