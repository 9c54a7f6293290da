import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { formatAsPath } from '../../../routing/routes/as-path.js';
import { formatCommunity, formatLargeCommunity } from '../../../routing/routes/communities.js';
import { readRouteTable } from '../../../routing/routes/read/file.js';
import type { Route } from '../../../routing/routes/route.js';
import type { RouteTable } from '../../../routing/routes/table.js';
import { formatPrefix } from '../../../yang/types/addresses.js';
import { scratch } from '../../support/cli.js';
import { seeded } from '../../support/documents/generate.js';
import {
  attribute,
  bgp4mp,
  bytes,
  entry,
  ip,
  mandatory,
  nlri,
  peerTable,
  reach,
  rib,
  segment,
  stateChange,
  tableDump,
  u16,
  u32,
  unreach,
  update,
} from '../../support/mrt.js';
import { program, reference, run } from '../support/outside.js';

const saved = (content: Buffer | string) => join(scratch({ content }), 'content');

async function bgpdump(...args: string[]) {
  const { status, stdout } = await run(program('bgpdump', 'bgpdump'), ['-q', ...args]);
  expect(status).toBe(0);
  return stdout;
}

const NAMED = { 'no-export': '65535:65281', 'no-advertise': '65535:65282', 'local-AS': '65535:65283' };
const asSet = (items: string[]) => [...new Set(items)].sort().join(' ');
/** bgpdump may shorten an IPv6 address otherwise than RFC 5952 does. */
const address = (text = '') =>
  text.includes(':') && !text.includes('.') ? new URL(`http://[${text}]`).hostname.slice(1, -1) : text;

/** A line of `bgpdump -m -l`, from the peer to the large communities. */
function theirs(line: string) {
  const fields = line.split('|');
  if (fields[0] === 'TABLE_DUMP2_AP') fields.splice(6, 1);
  const [peer, asn, prefix = '', path, origin, nextHop, localPref, med, standard = '', large = ''] =
    fields.slice(3);
  const [network, length] = prefix.split('/');
  const communities = asSet(standard.split(' ').map((each) => NAMED[each as keyof typeof NAMED] ?? each));
  const larges = /AG$/.test(large) ? '' : asSet(large.split(' '));
  const route = [address(peer), asn, `${address(network)}/${length}`, path, origin, address(nextHop)];
  return [...route, localPref, med, communities, larges].join('|');
}

function ours({ prefix, attributes: a }: Route) {
  return [
    a.neighbor,
    a.neighborAs,
    formatPrefix(prefix),
    formatAsPath(a.asPath),
    (a.origin ?? 'incomplete').toUpperCase(),
    a.nextHop ?? '255.255.255.255',
    a.localPref ?? 0,
    a.med ?? 0,
    asSet(a.communities.map(formatCommunity)),
    asSet(a.largeCommunities.map(formatLargeCommunity)),
  ].join('|');
}

function expectSameRoutes(table: RouteTable, text: string) {
  const lines = text.trimEnd().split('\n');
  expect(table.size).toBe(lines.length);
  lines.forEach((line, index) => {
    const [read, printed] = [ours(table.routeAt(index)), theirs(line)];
    if (read !== printed) expect(read, `route ${index}`).toBe(printed);
  });
}

/** Only the long form tells an absent attribute from one that is 0. */
function expectSamePresence(table: RouteTable, longForm: string) {
  const routes = longForm.trimEnd().split('\n\n');
  expect(routes).toHaveLength(table.size);
  routes.forEach((text, index) => {
    const { origin, med, localPref, nextHop } = table.attributesAt(index);
    const read = [origin, med, localPref, nextHop].map((value) => value !== undefined);
    const printed = ['ORIGIN:', 'MULTI_EXIT_DISC:', 'LOCAL_PREF:', 'NEXT_HOP:'].map((name) =>
      text.includes(name),
    );
    if (String(read) !== String(printed)) expect(read, text).toEqual(printed);
  });
}

function expectSameReflection(table: RouteTable, longForm: string) {
  longForm
    .trimEnd()
    .split('\n\n')
    .forEach((text, index) => {
      const { originatorId = '', clusterList } = table.attributesAt(index);
      const read = [originatorId, clusterList.join(' ')];
      const printed = [/ORIGINATOR_ID: (.*)/, /CLUSTER_LIST: (.*)/].map(
        (line) => line.exec(text)?.[1].trim() ?? '',
      );
      if (String(read) !== String(printed)) expect(read, text).toEqual(printed);
    });
}

async function expectToReadAsBgpdump(file: string) {
  const [table, text] = [await readRouteTable(file), await bgpdump('-m', '-l', file)];
  expectSameRoutes(table, text);
  expectSameRoutes(await readRouteTable(saved(text)), text);
  const longForm = await bgpdump(file);
  expectSamePresence(table, longForm);
  expectSameReflection(table, longForm);
}

const files = readdirSync(reference('data/mrt'));

it.each(files.filter((name) => name.includes('.mrt')))('reads %s as bgpdump does', async (name) => {
  await expectToReadAsBgpdump(reference('data/mrt', name));
});

it.each(files.filter((name) => !name.includes('.mrt')))(
  'reads what bgpdump printed into %s',
  async (name) => {
    const file = reference('data/mrt', name);
    expectSameRoutes(await readRouteTable(file), gunzipSync(readFileSync(file)).toString());
  },
);

it('agrees on what those files lack: confederations, large communities, reflection and AS4_PATH', async () => {
  const common = bytes(attribute(1, [1]), attribute(3, ip('192.0.2.9')));
  const path = attribute(2, segment(3, [65001, 65002]), segment(4, [65003, 65004]), segment(2, [1, 70000]));
  const communities = bytes(
    attribute(8, u32(0xffffff02), u32(0xffffff03)),
    attribute(32, u32(70000), u32(1), u32(2)),
  );
  const reflection = bytes(attribute(9, ip('192.0.2.7')), attribute(10, ip('192.0.2.9'), ip('192.0.2.8')));
  const twoPaths = bytes(attribute(2, segment(2, [1, 23456, 3], u16)), attribute(17, segment(2, [70000, 3])));
  const file = bytes(
    peerTable(['192.0.2.1', 64500]),
    rib(2, nlri('10.0.0.0/8'), entry({}, common, path, communities, reflection)),
    tableDump('11.0.0.0/8', '192.0.2.1', common, twoPaths),
  );
  await expectToReadAsBgpdump(saved(file));
});

it('agrees on when an aggregator hides AS4_PATH', async () => {
  const paths = bytes(mandatory([1, 23456, 3], u16), attribute(17, segment(2, [70000, 3])));
  const aggregator = (asn: number) => attribute(7, u16(asn), ip('192.0.2.1'));
  const as4Aggregator = attribute(18, u32(70000), ip('192.0.2.1'));
  const cases = [[aggregator(1)], [aggregator(1), as4Aggregator], [aggregator(23456), as4Aggregator]];
  await expectToReadAsBgpdump(
    saved(bytes(...cases.map((more) => tableDump('11.0.0.0/8', '192.0.2.1', paths, ...more)))),
  );
});

it("leaves of an updates file what bgpdump's lines leave when they are replayed", async () => {
  const random = seeded(6396);
  const records = Array.from({ length: 3000 }, (_, med) => {
    const subtype = random.pick([1, 4, 8, 9]);
    const options = { type: random.pick([16, 17]), peer: random.pick(['192.0.2.1', '2001:db8::2']) };
    if (random.chance(0.005)) return stateChange(6, 1, options);
    const one = (prefixes: string[]) => [
      ...(subtype >= 8 ? u32(random.pick([1, 2])) : []),
      ...nlri(random.pick(prefixes)),
    ];
    const v4 = one(['10.0.0.0/8', '10.0.0.0/9', '192.0.2.128/25', '198.51.100.7/32']);
    const v6 = one(['2001:db8::/32', '2001:db8:1::/48', '2001:db8::1/128']);
    const common = bytes(mandatory([64500, 1], [4, 9].includes(subtype) ? u32 : u16), attribute(4, u32(med)));
    const parts = random.pick([
      { attributes: common, announced: v4 },
      { attributes: bytes(common, reach(2, 1, ip('2001:db8::9'), v6)) },
      { withdrawn: v4, attributes: unreach(2, 1, v6) },
    ]);
    return bgp4mp(update(parts), { ...options, subtype });
  });
  const file = saved(bytes(...records));
  const text = await bgpdump('-m', '-l', file);
  const left = new Map<string, string>();
  for (const line of text.trimEnd().split('\n')) {
    const fields = line.split('|');
    const [type = '', , kind, peer, , prefix] = fields;
    const key = `${peer} ${prefix} ${type.endsWith('_AP') ? fields.splice(6, 1) : 0}`;
    if (kind === 'A') left.set(key, theirs(fields.join('|')));
    else if (kind === 'W') left.delete(key);
    else for (const each of left.keys()) if (each.startsWith(`${peer} `)) left.delete(each);
  }
  expect(left.size).toBeGreaterThan(10);
  for (const source of [file, saved(text)]) {
    expect(Array.from(await readRouteTable(source), ours).sort()).toEqual([...left.values()].sort());
  }
});

it('reads what bzip2 writes, in many blocks and two streams, and refuses half of it', async () => {
  const file = reference('data/mrt/routeviews-20140523-ipv4-head.mrt.gz');
  const plain = gunzipSync(readFileSync(file));
  const streams = [plain.subarray(0, 5_000_001), plain.subarray(5_000_001)].map((input) =>
    execFileSync(program('bzip2', 'bzip2'), { input, maxBuffer: 2 ** 30 }),
  );
  const whole = bytes(...streams);
  expectSameRoutes(await readRouteTable(saved(whole)), await bgpdump('-m', file));
  await expect(readRouteTable(saved(whole.subarray(0, whole.length / 2)))).rejects.toThrow(
    /byte \d{7} of its decompressed content, after \d{6} routes\. The bzip2 data is cut off\./,
  );
});
