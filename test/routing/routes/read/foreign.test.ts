import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { bytes, entry, nlri, peerTable, rib } from '../../../support/mrt.js';
import { routesIn, tableIn } from './files.js';

const hex = (text) => Buffer.from(text.padEnd(64, '0'), 'hex');
const tar = bytes(Buffer.from('rib1'), Buffer.alloc(253), Buffer.from('ustar'), Buffer.alloc(800));

it.each([
  ['compressed with xz', hex('fd377a585a000004')],
  ['compressed with zstd', hex('28b52ffd0058')],
  ['compressed with lz4', hex('04224d186440')],
  ['a zip archive', hex('504b03041400')],
  ['a 7z archive', hex('377abcaf271c')],
  ['a tar archive', tar],
  ['a tar archive', gzipSync(tar)],
  ['a packet capture', hex('d4c3b2a102000400')],
  ['a packet capture', hex('0a0d0d0a1c0000004d3c2b1a')],
  ['a stream of BMP messages', hex('030000002004')],
  ['a stream of BGP messages', hex(`${'f'.repeat(32)}001304`)],
  ['binary data', hex('7f454c460201')],
  ['an HTML page', '\n<!DOCTYPE HTML PUBLIC "-//IETF//DTD HTML 2.0//EN">\n<title>404 Not Found</title>\n'],
  ["a web server's reply", '<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>'],
  ["a web server's reply", '404: Not Found'],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 7\n'],
  ["a router's listing", 'BGP table version is 4, local router ID is 192.0.2.1\n'],
  [
    "a router's listing",
    '   Network          Next Hop     Metric LocPrf Weight Path\n*> 10.0.0.0/8  192.0.2.1  0 1 i\n',
  ],
  ["a router's listing", '\ninet.0: 5 destinations, 5 routes (5 active, 0 holddown, 0 hidden)\n'],
  ["a router's listing", '10.0.0.0/8 via 192.0.2.1 dev eth0 proto bgp\n'],
  ["a router's JSON listing", '{\n "vrfId": 0,\n "routes": {}\n}\n'],
  ["a router's configuration", '!\nhostname r1\n!\nrouter bgp 64500\n'],
  ["a router's configuration", 'policy-options {\n}\n'],
  ['an XML document', '<routing-policy xmlns="urn:x"/>\n'],
  ['a JSON configuration', '{"ietf-routing-policy:routing-policy": {}}'],
  ['a JSON configuration', '{\n  "openconfig-routing-policy:routing-policy": {\n'],
  ['JSON that does not have one route on each line', '[\n  {"prefix": "10.0.0.0/8"}\n]'],
  ['the summary of an evaluation', '{\n  "routes": 3,\n  "accepted": 1\n}\n'],
  ['the text of an evaluation', '10.0.0.0/8 from 192.0.2.1 is accepted by the default\n'],
  ['the long form of bgpdump', 'TIME: 05/23/14 06:00:00\nTYPE: TABLE_DUMP_V2/IPV4_UNICAST\n'],
  ['a stream of RIS Live messages', '{"type":"ris_message","data":{}}\n'],
  ['a list of RPSL objects', 'route:   10.0.0.0/8\norigin:  AS64500\n'],
  ['a table of columns', 'prefix,origin\n10.0.0.0/8,64500\n'],
  ["a tool's lines with quotes or other separators", 'BGP4MP;1;W;192.0.2.1;1;10.0.0.0/8\n'],
  ['text whose first line is in no known format', 'Dear all\n'],
])('says in one sentence that a file is %s, and what to do', async (what, content) => {
  const { message } = await tableIn(content).catch((error) => error);
  expect(message).toMatch(new RegExp(`^The route file "table" is ${what}[^:]*: \\w.*\\.$`));
});

it.each(['28b52ffd', '5a2a4d18', '504b0304'])(
  'reads an MRT file whose timestamp is the signature %s',
  async (time) => {
    const file = bytes(peerTable(['192.0.2.1', 1]), rib(2, nlri('10.0.0.0/8'), entry({})));
    expect(await routesIn(bytes(Buffer.from(time, 'hex'), file.subarray(4)))).toHaveLength(1);
  },
);
