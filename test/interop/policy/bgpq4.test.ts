// The real bgpq4, against an IRR server of our own on loopback. Without -h it would ask a public one.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished } from 'vitest';
import { scratch, signalbox } from '../../support/cli.js';
import { ACCEPT, ietf } from '../../support/policy.js';
import { serveProcess } from '../../support/serve-process.js';
import { program, run } from '../support/outside.js';

const V4 = ['198.51.100.0/25', '198.51.100.128/25', '203.0.113.0/24', '192.0.2.0/26'];
const V6 = ['2001:db8::/33', '2001:db8:8000::/33'];
const ANSWERS = {
  '!iAS-ALDER,1': 'AS42 AS715',
  '!gas42': V4.slice(0, 3).join(' '),
  '!gas715': V4[3],
  '!6as42': V6.join(' '),
};

/** IRRd's queries: `A` and a length before data, `C` for success, and `D` for no such key. */
async function startIrr() {
  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    createInterface({ input: socket }).on('line', (query) => {
      const data = ANSWERS[query];
      if (query === '!q') socket.end();
      else if (data) socket.write(`A${data.length + 1}\n${data}\nC\n`);
      else if (query === '!s-lc') socket.write('A5\nTEST\nC\n');
      else if (query === '!a') socket.write('F Unrecognized command\n');
      else if (query !== '!!') socket.write(/^![ns]/.test(query) ? 'C\n' : 'D\n');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return async (...args) => {
    const host = `127.0.0.1:${server.address().port}`;
    const result = await run(program('bgpq4', 'bgpq4'), ['-h', host, '-j', '-l', 'alder', ...args]);
    expect(result.status, result.stderr).toBe(0);
    return result.stdout;
  };
}

const conditions = { 'match-prefix-set': { 'prefix-set': 'alder' } };
const POLICY = ietf({ policies: { in: [{ name: 's', conditions, actions: ACCEPT }] } });
const LONGER = ['192.0.2.0/27', '198.51.100.64/26', '203.0.113.224/27'];
const NEVER = ['198.51.100.0/24', '192.0.2.0/28', '192.0.2.64/26', '2001:db8::/32', '2001:db8::/49'];
const PROBES = [...V4, ...V6, ...LONGER, '2001:db8:1::/48', ...NEVER];

function accepted(...lists) {
  const files = Object.fromEntries(lists.map((text, index) => [`c/${index}.json`, text]));
  const cwd = scratch({ ...files, 'c/policy.xml': POLICY, routes: PROBES.join('\n') });
  const flags = ['--policy', 'in', '--routes', 'routes', '--each', '--json'];
  const results = signalbox(['evaluate', 'c', ...flags], { cwd })
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(results).toHaveLength(PROBES.length);
  return results.filter(({ disposition }) => disposition === 'accept-route').map(({ route }) => route.prefix);
}

it.each([[[]], [['-A']]])("accepts just the IRR's prefixes, with %j", async (flags) => {
  const bgpq4 = await startIrr();
  const lists = [await bgpq4('-4', ...flags, 'AS-ALDER'), await bgpq4('-6', ...flags, 'AS-ALDER')];
  expect(lists[0].includes('greater-equal')).toBe(flags.length > 0);
  expect(accepted(...lists)).toEqual([...V4, ...V6]);
  expect(accepted(lists.join(''))).toEqual([...V4, ...V6]);
});

it('accepts the longer prefixes that -R allows', async () => {
  const bgpq4 = await startIrr();
  expect(accepted(await bgpq4('-R', '27', 'AS-ALDER'), await bgpq4('-6', '-R', '48', 'AS-ALDER'))).toEqual(
    PROBES.filter((prefix) => !NEVER.includes(prefix)),
  );
});

it('accepts nothing where the IRR has nothing', async () => {
  const bgpq4 = await startIrr();
  expect(accepted(await bgpq4('AS-NOBODY'))).toEqual([]);
});

it.each([[['-t', 'AS-ALDER']], [['-f', '42', 'AS-ALDER']], [['-t', 'AS-NOBODY']]])(
  'refuses the AS numbers of %j',
  async (args) => {
    const input = await (await startIrr())(...args);
    expect(signalbox(['validate', '-'], { input })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^<stdin>:1:\d+: "alder" is a list of AS numbers/),
    });
  },
);

it('fills a server, and replaces its set as the manual says', async () => {
  const bgpq4 = await startIrr();
  const folder = scratch({ 'a.json': await bgpq4('AS-ALDER'), 'b.json': await bgpq4('-6', 'AS-ALDER') });
  const client = await (await serveProcess(['--load', folder])).connect();
  const stored = async () => (await client.getConfig('running')).text.match(/(?<=<ip-prefix>)[^<]+/g).sort();
  expect(await stored()).toEqual([...V4, ...V6].sort());
  const input = (await bgpq4('AS715')) + (await bgpq4('-6', 'AS715'));
  const edit = signalbox(['convert', '-', '--to', 'xml'], { input }).stdout.replaceAll(
    '<prefix-set>',
    '<prefix-set xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="replace">',
  );
  expect((await client.edit('running', edit)).errors).toEqual([]);
  expect(await stored()).toEqual([V4[3]]);
});
