// strace sees what kill -9 cannot: that data has gone to the disk, and not only to the kernel, before it is relied on.
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { generateKeyPair } from '../../../server/transport/ssh/host-key.js';
import { MAIN, scratch } from '../../support/cli.js';
import { ledgerFlags, ledgerXml } from '../../support/ledger.js';
import { serveProcess } from '../../support/serve-process.js';
import { program, run } from '../support/outside.js';

/** Syncs are slowed, so that a reply which does not wait for one is sure to overtake it. */
function tracing() {
  const file = join(scratch(), 'trace');
  const traced = 'trace=/^(write|writev|pwrite64|fsync|fdatasync|rename.*|mkdir.*)$';
  const slowed = 'inject=fsync,fdatasync:delay_enter=30ms';
  // Calls that Node makes through io_uring would not be seen.
  const flags = ['-f', '-yy', '-s0', '-E', 'UV_USE_IO_URING=0', '-e', traced, '-e', slowed, '-o', file];
  return {
    wrapper: [program('strace', 'strace'), ...flags],
    calls: () => parseTrace(readFileSync(file, 'utf8')),
  };
}

/** The calls in order: a sync where it returned with success, and any other where it began. */
function parseTrace(text) {
  const unfinished = new Map();
  const calls = [];
  for (const [, thread, line] of text.matchAll(/^(\d+) +(.*)/gm)) {
    const [, name, descriptor, path] = /^(\w+)\((?:(\d+)<(.*?)>(?=[,) ]))?/.exec(line) ?? [];
    if (name?.endsWith('sync')) unfinished.set(thread, path);
    if (/^(<\.\.\. )?f(data)?sync.*= 0/.test(line))
      calls.push({ kind: 'sync', path: unfinished.get(thread) });
    const [first, second] = [...line.matchAll(/"([^"]*)"/g)].map(([, quoted]) => quoted);
    if (name?.startsWith('rename')) calls.push({ kind: 'rename', from: first, path: second });
    if (name?.startsWith('mkdir') && !line.includes('= -1')) calls.push({ kind: 'mkdir', path: first });
    if (name?.includes('write'))
      calls.push({
        kind: descriptor === '1' ? 'print' : /^(TCP|socket)/.test(path) ? 'send' : 'write',
        path,
      });
  }
  return calls;
}

const isSynced = (path, calls) => calls.some((call) => call.kind === 'sync' && call.path === path);
const isLogWrite = ({ kind, path }) => kind === 'write' && /\/store\/\d+\.log$/.test(path);

/** Before the first output: each file is synced before it takes its name, and its folder after that. */
function expectDurable(allCalls, paths) {
  const printed = allCalls.findIndex(({ kind }) => kind === 'print');
  expect(printed).toBeGreaterThan(0);
  const calls = allCalls.slice(0, printed);
  const expectSynced = (path, end) => {
    // The seals are written in place later, and those writes need no sync.
    const isMaking = ({ kind }) => kind !== 'sync' && !(kind === 'write' && /seal$/i.test(path));
    const at = calls.findLastIndex((call, i) => i < end && call.path === path && isMaking(call));
    expect(at, `${path} is made`).toBeGreaterThanOrEqual(0);
    const { kind, from } = calls[at];
    const synced = kind === 'write' ? path : dirname(path);
    expect(isSynced(synced, calls.slice(at, end)), `${synced} is synced for ${path}`).toBe(true);
    if (kind === 'rename' && !from.endsWith('/store')) expectSynced(from, at);
  };
  for (const path of paths) expectSynced(path, calls.length);
}

async function tracedServer(dataDir, flags = []) {
  const { wrapper, calls } = tracing();
  // With -D the server is the child, and so gets the signals.
  const server = await serveProcess(flags, { dataDir, wrapper: [...wrapper, '-D'] });
  onTestFinished(() => server.stop());
  return { server, calls };
}

it('syncs each kind of write before it sends the reply', async () => {
  const { server, calls } = await tracedServer(scratch(), [...ledgerFlags(), '--boot', 'startup']);
  const client = await server.connect();
  const inCandidate = (version) => () => client.edit('candidate', ledgerXml(version, 20));
  const copy = (source, target) =>
    client.rpc(`<copy-config><target><${target}/></target><source><${source}/></source></copy-config>`);
  for (const [name, request, prepare] of [
    ['edit of running', () => client.edit('running', ledgerXml(1, 20))],
    ['commit', () => client.commit(), inCandidate(2)],
    ['copy to startup', () => copy('running', 'startup')],
    ['confirmed commit', () => client.commit('<confirmed/>'), inCandidate(3)],
    ['confirming commit', () => client.commit()],
    ['second confirmed commit', () => client.commit('<confirmed/>'), inCandidate(4)],
    ['cancel-commit', () => client.rpc('<cancel-commit/>')],
    ['rollback', () => client.rpc('<rollback xmlns="urn:signalbox:signalbox-history"><id>1</id></rollback>')],
    ['copy to running', () => copy('startup', 'running')],
    ['delete of startup', () => client.rpc('<delete-config><target><startup/></target></delete-config>')],
  ]) {
    await prepare?.();
    const before = calls().length;
    expect((await request()).errors, name).toEqual([]);
    // SSH hides which bytes are the reply, but it is the last that the server has sent.
    const during = calls().slice(before);
    const untilReply = during.slice(0, during.findLastIndex(({ kind }) => kind === 'send') + 1);
    const written = untilReply.findLastIndex(isLogWrite);
    expect(written, `${name} is written`).toBeGreaterThanOrEqual(0);
    expect(isSynced(untilReply[written].path, untilReply.slice(written)), `${name} is synced`).toBe(true);
  }
});

it('syncs the folders and files of a first start, a new user, a backup, a restore and a recovery', async () => {
  const root = realpathSync(scratch({ 'id.pub': generateKeyPair().public }));
  const [dataDir, other, backup] = ['var/data', 'other', 'backup'].map((name) => join(root, name));
  const contentOf = (folder) =>
    ['store', 'store.seal', 'users.json', 'ssh_host_key'].map((name) => join(folder, name));
  const traced = async (...args) => {
    const { wrapper, calls } = tracing();
    expect(await run(wrapper[0], [...wrapper.slice(1), process.execPath, MAIN, ...args])).toMatchObject({
      status: 0,
    });
    return calls();
  };

  const { server, calls } = await tracedServer(dataDir);
  await server.stop();
  const inStore = ['SEAL', 'CURRENT'].map((name) => join(dataDir, 'store', name));
  expectDurable(calls(), [dirname(dataDir), dataDir, ...inStore, ...contentOf(dataDir)]);

  const added = await traced('user', 'add', 'ada', '--key', join(root, 'id.pub'), '--data-dir', dataDir);
  expectDurable(added, [join(dataDir, 'users.json')]);
  expectDurable(await traced('backup', backup, '--data-dir', dataDir), [backup]);

  for (const args of [
    ['restore', backup],
    ['recover', '--empty'],
  ]) {
    const replacing = await traced(...args, '--data-dir', other);
    expectDurable(replacing, [...contentOf(other), replacing.findLast(isLogWrite).path]);
  }
});
