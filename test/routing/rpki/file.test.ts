import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Cancelled, runToEnd } from '../../../base/index.js';
import { RouteFileError } from '../../../routing/routes/index.js';
import { readVrps } from '../../../routing/rpki/index.js';
import { JsonSplitter } from '../../../routing/rpki/json-splitter.js';
import { parsePrefix } from '../../../yang/index.js';
import { scratch } from '../../support/cli.js';
import { countTime, stopClock } from '../../support/clock.js';
import { sized } from '../../support/size.js';
import { readVrpText, vrpJson } from '../../support/vrps.js';

const RPKI_CLIENT = `{
\t"metadata": {
\t\t"buildmachine": "rp.example.net",
\t\t"buildtime": "2026-01-02T03:04:05Z",
\t\t"roas": 2,
\t\t"talfiles": ["a.tal"]
\t},
\t"roas": [
\t\t{ "asn": 64500, "prefix": "192.0.2.0/24", "maxLength": 25, "ta": "a", "expires": 253402300799 },
\t\t{ "asn": 4200000000, "prefix": "2001:db8::/32", "maxLength": 48, "ta": "a", "expires": 253402300799 }
\t],
\t"bgpsec_keys": [],
\t"aspas": [{ "customer_asid": 64500, "expires": 1, "providers": [64501] }]
}
`;
const routinator = (more) => `{
  "metadata": { "generated": 1767323045, "generatedTime": "2026-01-02T03:04:05Z" },
  "roas": [
    { "asn": "AS64500", "prefix": "192.0.2.0/24", "maxLength": 25, ${more} },
    { "asn": "AS4200000000", "prefix": "2001:db8::/32", "maxLength": 48, ${more} }
  ],
  "routerKeys": [{ "asn": "AS1", "SKI": "00" }]
}`;
const SOURCE =
  '"source": [{ "type": "roa", "uri": "rsync://example.net/a]}\\".roa", "validity": { "notAfter": "x" } }]';
const STAYRTR =
  '{"roas":[{"prefix":"192.0.2.0\\/24","maxLength":25,"asn":64500},{"prefix":"2001:DB8:0::/32","maxLength":"48","asn":"4200000000"}],"metadata":{"generated":1767323045}}';

const refusal = (content, options?) =>
  readVrpText(content, options).then(
    () => 'accepted',
    (error) => (error instanceof RouteFileError ? error.message : error),
  );
const withEntry = (entry) => `{"roas": [\n{"asn": 1, "prefix": "10.0.0.0/8", "maxLength": 8},\n${entry}\n]}`;

describe('a VRP file', () => {
  it.each([
    ['of rpki-client', RPKI_CLIENT],
    ['of Routinator', routinator('"ta": "a"')],
    ['of Routinator, extended', routinator(SOURCE)],
    ['on one line, with its metadata last', STAYRTR],
    ['with a byte order mark and CRLF', `\ufeff${RPKI_CLIENT.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${RPKI_CLIENT}`, 'utf16le')],
    ['in gzip', gzipSync(RPKI_CLIENT)],
  ])('is read %s', async (_, content) => {
    const vrps = await readVrpText(content);
    expect(vrps).toMatchObject({
      size: 2,
      generatedAt: new Date('2026-01-02T03:04:05Z'),
      warning: undefined,
    });
    const states = [
      ['192.0.2.128/25', 64500],
      ['192.0.2.128/26', 64500],
      ['2001:db8:1::/48', 4200000000],
      ['2001:db8:1::/48', 64500],
      ['198.51.100.0/24', 64500],
    ].map(([prefix, origin]) => vrps.stateOf(parsePrefix(prefix), origin));
    expect(states).toEqual(['valid', 'invalid', 'valid', 'invalid', 'not-found']);
  });

  it('counts a repeated VRP once', async () => {
    const text = vrpJson('10.0.0.0/8 8 1', '10.0.0.0/8 9 1', '10.0.0.0/8 8 2', '10.0.0.0/8 8 1');
    expect(await readVrpText(text)).toMatchObject({ size: 3, generatedAt: undefined, warning: undefined });
  });

  it('allows only the prefix itself where an entry has no maxLength', async () => {
    const vrps = await readVrpText('{"roas": [{"asn": 1, "prefix": "10.0.0.0/8"}]}');
    expect(['10.0.0.0/8', '10.0.0.0/9'].map((each) => vrps.stateOf(parsePrefix(each), 1))).toEqual([
      'valid',
      'invalid',
    ]);
  });

  it('keeps a VRP that has expired, and warns of it', async () => {
    stopClock();
    vi.setSystemTime(2000_000);
    const entries = [1999, 2001].map((expires) => ({ asn: expires, prefix: '10.0.0.0/8', expires }));
    const vrps = await readVrpText(JSON.stringify({ roas: entries }));
    expect(vrps.stateOf(parsePrefix('10.0.0.0/8'), 1999)).toBe('valid');
    expect(vrps.warning).toBe(
      '1 entry of 2 had expired when the file was read. Expired VRPs still count: have the validator write the file again.',
    );
  });

  it.each(['"yesterday"', '"2026-13-01T00:00:00Z"', '1e30'])('warns of the time %s', async (time) => {
    expect(await readVrpText(RPKI_CLIENT.replace('"2026-01-02T03:04:05Z"', time))).toMatchObject({
      generatedAt: undefined,
      warning: 'The time in "metadata" cannot be read, so the age of the VRPs is not known.',
    });
  });

  const many = (count) =>
    vrpJson(...Array.from({ length: count }, (_, i) => `10.${(i * 7) % 256}.${i >> 8}.0/24 24 ${i + 1}`));

  it('is read across chunks, and in turns', async () => {
    const text = many(20_000);
    countTime(1);
    let turns = 0;
    let next = setImmediate(function count() {
      turns++;
      next = setImmediate(count);
    });
    const vrps = await readVrpText(text).finally(() => clearImmediate(next));
    expect(vrps.size).toBe(20_000);
    for (let i = 0; i < 20_000; i += 97) {
      const prefix = parsePrefix(`10.${(i * 7) % 256}.${i >> 8}.0/24`);
      expect([vrps.stateOf(prefix, i + 1), vrps.stateOf(prefix, i + 2)]).toEqual(['valid', 'invalid']);
    }
    expect(turns).toBeGreaterThan(400);
  });

  it('is no longer read once its caller has gone', async () => {
    await expect(readVrpText(many(10), { signal: AbortSignal.abort() })).rejects.toThrow(Cancelled);
  });
});

describe('a faulty VRP file', () => {
  it.each([
    [
      '{"asn": 1, "prefix": "10.0.0.1/8"}',
      'The prefix 10.0.0.1/8 has host bits set: its network is 10.0.0.0/8.',
    ],
    ['{"asn": 1, "prefix": "10.0.0.0"}', '"10.0.0.0" is not an IP prefix such as 192.0.2.0/24.'],
    ['{"asn": 1, "prefix": "\\u001b[2J"}', '"\\u001b[2J" is not an IP prefix such as 192.0.2.0/24.'],
    ['{"asn": 1}', 'The entry has no "prefix".'],
    ['{"prefix": "::/0"}', 'The entry has no "asn".'],
    [
      '{"asn": 1, "prefix": "10.0.0.0/8", "maxLength": 7}',
      'The maxLength 7 of 10.0.0.0/8 is not a number from 8 to 32.',
    ],
    [
      '{"asn": 1, "prefix": "10.0.0.0/8", "maxLength": 33}',
      'The maxLength 33 of 10.0.0.0/8 is not a number from 8 to 32.',
    ],
    [
      '{"asn": 1, "prefix": "::/0", "maxLength": null}',
      'The maxLength null of ::/0 is not a number from 0 to 128.',
    ],
    ['{"asn": 1, "prefix": "::/0", "max_length": 8}', 'The entry has "max_length" in place of "maxLength".'],
    ...['4294967296', '-1', '1.5', '"AS"', '"ASx"', 'true'].map((asn) => [
      `{"asn": ${asn}, "prefix": "::/0"}`,
      `The asn ${asn} is not a number from 0 to 4294967295, with or without "AS".`,
    ]),
    ['"::/0"', 'The entry is "::/0", and not an object with asn, prefix and maxLength.'],
    ['{"asn": 1, "asn": 2}', '"{\\"asn\\": 1, \\"asn\\": 2}" has two members of one name.'],
    ['{asn: 1}', '"{asn: 1}" is not valid JSON.'],
    ['{"asn: 1}', '"{\\"asn: 1}" is not valid JSON.'],
    [']', 'The JSON has "]" where a value should be.'],
  ])('is refused at the entry %s', async (entry, cause) => {
    expect(await refusal(withEntry(entry))).toBe(
      `The VRP file "vrps.json" cannot be read at entry 2, line 3. ${cause}`,
    );
  });

  const GET_JSON = 'have the validator write JSON, with "rpki-client -j" or "routinator vrps --format json".';

  it.each([
    ['', 'is empty: check that the validator has run.'],
    ['{"roas": []}', 'cannot be read. The list "roas" is empty: check that the validator has run.'],
    ['{"aspas": []}', 'cannot be read. The file has no "roas", the list in which a validator writes VRPs.'],
    ['{"roas": null}', 'cannot be read at line 1. "roas" is null, and not a list.'],
    ['{"roas": [],\n"roas": []}', 'cannot be read at line 2. The file has "roas" twice.'],
    [
      `${STAYRTR}\n${STAYRTR}`,
      'cannot be read at line 2. The JSON has "{" where the end of the file should be.',
    ],
    [
      '{"slurmVersion": 1}',
      'cannot be read. The file holds local exceptions (SLURM): give it to the validator, and use its output.',
    ],
    ['ASN,IP Prefix,Max Length,Trust Anchor\nAS1,10.0.0.0/8,8,a\n', `is a validator's CSV: ${GET_JSON}`],
    ['URI,ASN,IP Prefix,Max Length,Not Before,Not After\n', `is a validator's CSV: ${GET_JSON}`],
    ['"1","10.0.0.0/8","8","a"\n', `is a validator's CSV: ${GET_JSON}`],
    ['roa-set {\n\t10.0.0.0/8 source-as 1\n}\n', `is a table for OpenBGPD or BIRD: ${GET_JSON}`],
    ['route 10.0.0.0/8 max 8 as 1;\n', `is a table for OpenBGPD or BIRD: ${GET_JSON}`],
    ['10.0.0.0/8\n', `is not a JSON object: ${GET_JSON}`],
    ['[{"asn": 1}]', 'is a JSON array: put the list in an object, as {"roas": [...]}.'],
    [
      '<html>',
      'is HTML or XML, as a web server sends for an error: check its address and download it again.',
    ],
  ])('is refused as a whole: %j', async (content, rest) => {
    expect(await refusal(content)).toBe(`The VRP file "vrps.json" ${rest}`);
  });

  it('is refused wherever it is cut off', async () => {
    const text = routinator(SOURCE);
    for (let end = 1; end < text.length; end += sized({ quick: 3, full: 1 }))
      expect(await refusal(text.slice(0, end))).toMatch(
        /line \d+\. The file is cut off: its JSON does not end\.$/,
      );
    expect(await refusal(gzipSync(text).subarray(0, -4))).toMatch(/The gzip data is cut off\.$/);
  });

  it('is refused beyond its limits', async () => {
    expect(await refusal(gzipSync(RPKI_CLIENT), { mostBytes: 300 })).toMatch(/at most 300 bytes\.$/);
    expect(await refusal(withEntry(`{"ta": "${'a'.repeat(2 ** 20)}"}`))).toMatch(
      /entry 2, line 3\. A value is longer than 1 MiB, or is not closed\.$/,
    );
  });

  it('is named without its path if it cannot be opened', async () => {
    await expect(readVrps(join(scratch(), 'none'), { name: 'v' })).rejects.toThrow(
      'The VRP file "v" cannot be read: no such file or directory.',
    );
  });
});

it('the splitter takes the objects that JSON.parse takes, with the same values, in chunks of any size', () => {
  const split = (text, size) => {
    const members = new Map();
    const splitter = new JsonSplitter({
      member: (name, value) => members.set(name, value),
      element: (name, value) => members.get(name).push(value),
    });
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at += size) runToEnd(splitter.write(bytes.subarray(at, at + size)));
    splitter.end();
    return Object.fromEntries(members);
  };
  const attempt = (read) => {
    try {
      return JSON.stringify(read());
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      return error.message.endsWith('of one name.') ? 'repeats' : 'refused';
    }
  };
  const value = fc.jsonValue({ maxDepth: 2 });
  const document = fc.dictionary(fc.string(), fc.oneof(value, fc.array(value, { maxLength: 3 })), {
    maxKeys: 3,
  });
  const damage = fc.option(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'{}[],:"\\ \n1')), {
    freq: 3,
  });
  const samples = fc.sample(fc.tuple(document, fc.nat(2), damage, fc.integer({ min: 1, max: 40 })), {
    seed: 8259,
    numRuns: sized({ quick: 2000, full: 20_000 }),
  });
  let refused = 0;
  for (const [json, indent, change, size] of samples) {
    const characters = [...JSON.stringify(json, undefined, indent)];
    if (change) characters.splice(1 + (change[0] % characters.length), change[1], change[2]);
    const text = characters.join('');
    const [ours, theirs] = [attempt(() => split(text, size)), attempt(() => JSON.parse(text))];
    if (ours !== 'repeats' || !change) expect(ours, text).toBe(theirs);
    if (ours === 'refused') refused++;
  }
  expect(refused).toBeGreaterThan(samples.length / 5);
  expect(refused).toBeLessThan(samples.length * 0.8);
});
