import { describe, expect, it } from 'vitest';
import { outcomeOf, routesIn, tableIn } from './files.js';

const [A, B] = ['10.0.0.0/8', '11.0.0.0/8'];
const lines = (...all) => `${all.join('\n')}\n`;
const peer = { neighbor: '192.0.2.1', 'neighbor-as': 64500, protocol: 'bgp' };

describe("bgpdump's lines for updates", () => {
  const announce = (prefix, type = 'BGP4MP', path = '1 2') =>
    `${type}|1|A|192.0.2.1|64500|${prefix}|${path}|IGP|192.0.2.9|0|5||NAG||`;

  it.each([
    ['withdrawals', [announce(A), announce(B), `BGP4MP|1|W|192.0.2.1|64500|${A}`]],
    [
      'state changes',
      [announce(A), 'BGP4MP|1|STATE|192.0.2.1|64500|6|1', announce(B), 'BGP4MP|1|STATE|192.0.2.1|64500|3|1'],
    ],
    [
      '-p and microseconds',
      [announce(A), announce(B, 'BGP4MP_ET|7'), `BGP4MP_ET|8|1.5|W|192.0.2.1|64500|${A}`],
    ],
    [
      'path identifiers',
      [
        announce(`${B}|1`, 'BGP4MP_AP'),
        announce(`${B}|2`, 'BGP4MP_AP'),
        `BGP4MP_AP|1|W|192.0.2.1|64500|${B}|1`,
      ],
    ],
    [
      'a dump before them',
      [announce(A, 'TABLE_DUMP2').replace('|A|', '|B|'), announce(B), `BGP4MP|1|W|192.0.2.1|64500|${A}`],
    ],
    ['its notice before them', ['2026-01-02 03:04:05 [info] logging to syslog', announce(B)]],
  ])('are read with %s', async (_, all) => {
    expect(await routesIn(lines(...all))).toEqual([
      { prefix: B, ...peer, 'as-path': '1 2', origin: 'igp', 'next-hop': '192.0.2.9', med: 5 },
    ]);
  });

  it.each([
    ['malformed-as-path', announce(B, 'BGP4MP', '! Error !')],
    ['malformed-origin', announce(B).replace('IGP', '7')],
    ['malformed-next-hop', announce(B).replace('192.0.2.9', '?')],
    ['malformed-multi-exit-disc', announce(B).replace('|5|', '|x|')],
    ['malformed-communities', announce(B).replace('||NAG', '|1:65536|NAG')],
    ['malformed-large-community', announce(B).replace('||NAG', '||1:2|NAG')],
  ])('withdraw a route with the fault %s', async (cause, line) => {
    expect(await outcomeOf(lines(announce(A), announce(B), line, line))).toEqual({
      prefixes: [A],
      warnings: { [cause]: 2 },
    });
  });

  it('reset the session for a prefix that is too long', async () => {
    expect(await outcomeOf(lines(announce(A), announce('12.0.0.0/33'), announce(B)))).toEqual({
      prefixes: [B],
      warnings: { 'session-reset': 1 },
    });
  });

  it('are read from -M, with a warning of what that omits, and refused when cut', async () => {
    const line = `BGP4MP|02/11/17 08:36:03|A|192.0.2.1|64500|${A}|1 2|IGP`;
    expect(await routesIn(lines(line))).toEqual([{ prefix: A, ...peer, 'as-path': '1 2', origin: 'igp' }]);
    expect((await outcomeOf(lines(line, line))).warnings).toEqual({ 'unprinted-attributes': 2 });
    await expect(tableIn(line.slice(0, -1))).rejects.toThrow('it is cut off');
  });
});

describe("bgpreader's lines", () => {
  const route = { prefix: B, ...peer, 'next-hop': '192.0.2.9', 'as-path': '1 {2,3}', community: ['1:2'] };
  const second = [
    'R|B|1.000000|ris|rrc00|||V|1',
    `R|R|1.000000|ris|rrc00|||64500|192.0.2.1|${A}|192.0.2.9|1|1|||`,
    'R|E|1.000000|ris|rrc00|||V|1',
    'U|S|2.000000|ris|rrc00|||64500|192.0.2.1||||||ESTABLISHED|IDLE',
    `U|A|3.000000|ris|rrc00|||64500|192.0.2.1|${B}|192.0.2.9|1 {2,3}|{2,3}|1:2||`,
    `U|A|3.000000|ris|rrc01|||64500|192.0.2.1|${B}|192.0.2.9|1|1|||`,
    `U|W|4.000000|ris|rrc01|||64500|192.0.2.1|${B}||||||`,
  ];

  it.each([
    ['version 2', second],
    ['version 1', second.map((line) => line.replace('|||', '|').replace('.000000', ''))],
    [
      'PyBGPStream',
      [`update|A|3.0|ris|rrc00|None|None|64500|192.0.2.1|${B}|192.0.2.9|1 {2,3}|1:2|None|None`],
    ],
  ])('are read from %s, each collector apart', async (_, all) => {
    expect(await routesIn(lines(...all))).toEqual([route]);
    expect((await outcomeOf(lines(...all))).warnings).toHaveProperty('unprinted-attributes');
  });

  it('are refused where one is cut, or tells of a damaged source', async () => {
    await expect(tableIn(lines(...second) + second[4].slice(0, -2))).rejects.toThrow('it is cut off');
    await expect(tableIn(lines(...second, 'U|M|1.0|ris|rrc00|||S|1'))).rejects.toThrow('routes are missing');
  });
});

describe("bgpkit-parser's output", () => {
  const route = {
    prefix: B,
    ...peer,
    'as-path': '1 {2,3}',
    origin: 'igp',
    'next-hop': '192.0.2.9',
    'local-pref': 100,
    community: ['1:2'],
  };
  const plain = (prefix, communities = '1:2') =>
    `A|1.5|192.0.2.1|64500|${prefix}|1 {2,3}|IGP|192.0.2.9|100|0|${communities}|false||`;
  const withdrawal = `W|2|192.0.2.1|64500|${A}|||||||false||`;
  const header =
    'type|timestamp|peer_ip|peer_asn|prefix|as_path|origin_asns|origin|next_hop|local_pref|med|communities|atomic|aggr_asn|aggr_ip|only_to_customer';
  const object = (more) =>
    JSON.stringify({
      type: 'ANNOUNCE',
      peer_ip: '192.0.2.1',
      peer_asn: 64500,
      prefix: B,
      as_path: [1, [2, 3]],
      origin: 'IGP',
      next_hop: '192.0.2.9',
      local_pref: 100,
      med: null,
      communities: [{ Custom: [1, 2] }],
      atomic: false,
      ...more,
    });
  const path = (id) => ({ prefix: { prefix: B, path_id: id } });

  it.each([
    ['lines', [plain(A), plain(B), withdrawal]],
    [
      '--psv',
      [
        header,
        ...[plain(A), plain(B)].map((line) => `${line.replace('|IGP', '|2 3|IGP')}|`),
        `${withdrawal.replace('|false', '||false')}|`,
      ],
    ],
    ["monocle's lines", [`${plain(B)}|rrc00`, `${withdrawal.replace(A, B)}|rrc01`]],
    ['--json', [object({ prefix: A }), object(), object({ type: 'WITHDRAW', prefix: A })]],
    [
      '--json with path identifiers',
      [object(path(1)), object(path(2)), object({ type: 'WITHDRAW', ...path(1) })],
    ],
    [
      '--json with typed segments',
      [
        object({
          as_path: [
            { ty: 'AS_SEQUENCE', values: [1] },
            { ty: 'AS_SET', values: [2, 3] },
          ],
        }),
      ],
    ],
    [
      'the JSON of its Python library',
      [object({ type: undefined, elem_type: 'A', as_path: '1 {2,3}', communities: ['1:2'] })],
    ],
  ])('is read as %s', async (_, all) => {
    expect(await routesIn(lines(...all))).toEqual([route]);
  });

  const target = { subtype: 2, local_admin: [0, 7] };
  it.each([
    ['no-export-sub-confed', 'NoExportSubConfed', 'community', '65535:65283'],
    ['lg:70000:1:2', { global_admin: 70000, local_data: [1, 2] }, 'large-community', '70000:1:2'],
    [
      '0:2:64500:00000010',
      { TransitiveTwoOctetAs: { subtype: 2, global_admin: 64500, local_admin: [0, 0, 0, 16] } },
      'ext-community',
      'route-target:64500:16',
    ],
    [
      '1:2:192.0.2.1:0007',
      { TransitiveIpv4Addr: { ...target, global_admin: '192.0.2.1' } },
      'ext-community',
      'route-target:192.0.2.1:7',
    ],
    [
      'ecas4:2:2:70000:0007',
      { TransitiveFourOctetAs: { ...target, global_admin: 70000 } },
      'ext-community',
      'route-target:70000:7',
    ],
    [
      '3:11:000000000064',
      { TransitiveOpaque: { subtype: 11, value: [0, 0, 0, 0, 0, 100] } },
      'ext-community',
      'color:00:100',
    ],
    [
      '64:4:1:12500000',
      { LinkBandwidth: { global_admin: 1, bandwidth: 12500000, transitive: false } },
      'ext-community',
      'link-bandwidth:1:100M',
    ],
    [
      '64:4:1:4B3EBC20',
      { NonTransitiveTwoOctetAs: { subtype: 4, global_admin: 1, local_admin: [0x4b, 0x3e, 0xbc, 0x20] } },
      'ext-community',
      'link-bandwidth:1:100M',
    ],
    ['0602000000000001', { Raw: [6, 2, 0, 0, 0, 0, 0, 1] }, 'ext-community', 'raw:06:02:00:00:00:00:00:01'],
    [
      '0:2:2001:db8::1:0007',
      { community_type: 'TransitiveTwoOctetAs', ...target, global_admin: '2001:db8::1' },
      'ipv6-ext-community',
      'ipv6-route-target:2001:db8::1:7',
    ],
  ])('has the community %s, in text and in JSON', async (text, json, member, value) => {
    for (const line of [plain(B, text), object({ communities: [json] })]) {
      expect(await routesIn(lines(line))).toEqual([{ ...route, community: undefined, [member]: [value] }]);
    }
  });

  it('drops a route for a malformed community, and only the community for a flowspec action', async () => {
    const file = lines(plain(A, '0:2:1:XY'), plain(B, 'rate:0 bytes/sec (AS 1) 1:2'));
    expect(await routesIn(file)).toEqual([route]);
    expect((await outcomeOf(file)).warnings).toEqual({
      'malformed-extended-communities': 1,
      'flowspec-community': 1,
    });
  });

  it('is refused wherever a line is cut', async () => {
    for (let length = 1; length < plain(B).length; length += 3) {
      await expect(tableIn(lines(plain(A)) + plain(B).slice(0, length))).rejects.toThrow('it is cut off');
    }
  });
});
