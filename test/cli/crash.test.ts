// kill -9 at seeded random moments. SIGNALBOX_KILLS says how often, and `npm run soak` sets it to 200.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { scratch } from '../support/cli.js';
import { ledgerFlags, ledgerXml, versionIn } from '../support/ledger.js';
import { serveProcess, startProcess } from '../support/serve-process.js';
import { sized } from '../support/size.js';

const KILLS = Number(process.env.SIGNALBOX_KILLS ?? sized({ quick: 3, full: 10 }));
const FIRST_STARTS = Math.ceil(KILLS / 5);
const timeout = 180_000 + KILLS * 10_000;
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 5, numRuns, unbiased: true });

/** Keeps a server busy, and knows what it may hold after a crash: the acknowledged version, or the one under way. */
class Writer {
  possible = [0];
  #next = 1;
  #kinds = sample(fc.constantFrom('edit', 'commit', 'confirm', 'cancel', 'rollback'), 997);
  done = new Set();

  async #step(request, version = this.possible[0]) {
    this.possible = [this.possible[0], version];
    expect((await request).errors).toEqual([]);
    this.possible = [version];
  }

  async run(client) {
    for (;;) {
      const version = this.#next++;
      const kind = this.#kinds[version % this.#kinds.length];
      const before = this.possible[0];
      const commits = kind === 'rollback' && (await client.get('/commits/commit/id')).data.commits.commit;
      if (kind === 'edit' || kind === 'rollback')
        await this.#step(client.edit('running', ledgerXml(version)), version);
      else await this.#step(client.edit('candidate', ledgerXml(version)));
      if (kind === 'confirm' || kind === 'cancel') await this.#step(client.commit('<confirmed/>'));
      if (kind === 'commit' || kind === 'confirm') await this.#step(client.commit(), version);
      if (kind === 'cancel') await this.#step(client.rpc('<cancel-commit/>'));
      if (commits) {
        const id = Math.max(...[commits].flat().map((commit) => Number(commit.id)));
        await this.#step(
          client.rpc(`<rollback xmlns="urn:signalbox:signalbox-history"><id>${id}</id></rollback>`),
          before,
        );
      }
      this.done.add(kind);
    }
  }
}

it('comes back with every acknowledged commit, and never half of one', { timeout }, async () => {
  const flags = ledgerFlags();
  let server = await serveProcess(flags);
  let client = await server.connect();
  await client.edit('running', ledgerXml(0));
  const writer = new Writer();
  // A version is about 80 kB, so a checkpoint is due every dozen commits.
  for (const delay of sample(fc.integer({ min: 0, max: 700 }), KILLS - FIRST_STARTS)) {
    const ended = writer.run(client).catch((error) => error);
    // However slow the machine is, each kind of write has been made before the first kill.
    await vi.waitUntil(() => writer.done.size === 5, 120_000);
    await setTimeout(delay);
    await server.stop('SIGKILL');
    expect((await ended).message).toMatch(/session has closed/);
    server = await serveProcess(flags, { dataDir: server.dataDir });
    client = await server.connect();
    const version = await versionIn(client);
    expect(writer.possible).toContain(version);
    writer.possible = [version];
  }
  expect(writer.done.size).toBe(5);
});

it('finishes a first start that was cut short', { timeout }, async () => {
  const flags = [...ledgerFlags(), '--load', join(scratch({ 'first.xml': ledgerXml(3) }), 'first.xml')];
  for (const delay of sample(fc.integer({ min: 0, max: 250 }), FIRST_STARTS)) {
    const { dataDir, stop } = startProcess(flags);
    await vi.waitUntil(() => existsSync(join(dataDir, 'store')), { interval: 1, timeout: 60_000 });
    await setTimeout(delay);
    await stop('SIGKILL');
    const server = await serveProcess(flags, { dataDir });
    expect(await versionIn(await server.connect())).toBe(3);
    await server.stop();
  }
});

it('on SIGTERM answers the commit under way, and closes its sessions in order', async () => {
  const flags = ledgerFlags();
  const server = await serveProcess(flags);
  const [client, idle] = [await server.connect(), await server.connect()];
  await client.edit('running', ledgerXml(0));
  const writer = new Writer();
  const ended = writer.run(client).catch((error) => error);
  await vi.waitUntil(() => writer.done.size > 2, 120_000);
  expect(await server.stop('SIGTERM')).toBe(0);
  await ended;
  expect(await idle.closed).toEqual(expect.any(Number));
  const restarted = await serveProcess(flags, { dataDir: server.dataDir });
  // Nothing is in doubt: what was not acknowledged was not done.
  expect(await versionIn(await restarted.connect())).toBe(writer.possible[0]);
});

it('refuses a commit that cannot be written, and loses none before or after it', async () => {
  const flags = ledgerFlags();
  // No file may pass 1 MB (in blocks of 512 bytes), so the log fails in the middle of a record, again and again.
  const server = await serveProcess(flags, { wrapper: ['sh', '-c', 'ulimit -f 2000 && exec "$@"', 'sh'] });
  const client = await server.connect();
  let acknowledged = 0;
  for (const [version, length] of [
    [1, 100],
    [2, 600_000],
    [3, 100],
    [4, 600_000],
    [5, 100],
    [6, 100],
  ]) {
    const { errors } = await client.edit('running', ledgerXml(version, length));
    expect(errors).toMatchObject(
      length > 100
        ? [{ tag: 'operation-failed', message: expect.stringContaining('could not be written to disk') }]
        : [],
    );
    if (errors.length === 0) acknowledged = version;
    expect(await versionIn(client)).toBe(acknowledged);
  }
  await server.stop('SIGKILL');
  const restarted = await (await serveProcess(flags, { dataDir: server.dataDir })).connect();
  expect(await versionIn(restarted)).toBe(6);
  expect((await restarted.get('/commits')).data.commits.commit).toHaveLength(4);
});
