import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Cancelled } from '../../../../base/interruption.js';
import { type Progress, readRouteStream, readRouteTable } from '../../../../routing/routes/read/file.js';
import { bytes, entry, nlri, peerTable, rib } from '../../../support/mrt.js';
import { routesIn } from './files.js';

const prefixes = (count: number) =>
  Array.from({ length: count }, (_, i) => `10.${i >> 16}.${(i >> 8) & 255}.${i & 255}/32\n`).join('');

/** Node cannot write bzip2. This is the line 10.0.0.0/8. */
const BZIP2 = Buffer.from('QlpoOTFBWSZTWb/WCAcAAATYAAAQAAHgQCAAMMAGmjyiSJg+LuSKcKEhf6wQDg==', 'base64');
const GZIP = gzipSync('10.0.0.0/8\n');

describe.each([
  ['gzip', GZIP],
  ['bzip2', BZIP2],
])('a %s file', (compression, member) => {
  it('is read through all its members', async () => {
    expect(await routesIn(bytes(member, member, member))).toEqual(Array(3).fill({ prefix: '10.0.0.0/8' }));
  });

  it('may have zeros after any member', async () => {
    const file = bytes(member, [0], member, Buffer.alloc(300_000), member, Buffer.alloc(512));
    expect(await routesIn(file)).toHaveLength(3);
  });

  it('may have been compressed again on its way', async () => {
    expect(await routesIn(gzipSync(member))).toHaveLength(1);
  });

  it('is read from a stream that gives a byte at a time', async () => {
    const stream = Readable.from(
      Array.from(bytes(member, Buffer.alloc(3000), member), (byte) => Buffer.of(byte)),
    );
    expect((await readRouteStream(stream, '-')).size).toBe(2);
  });

  it('is refused wherever it is cut', async () => {
    for (
      let length = 1;
      length < member.length;
      length += length < 4 || length > member.length - 13 ? 1 : 5
    ) {
      await expect(routesIn(bytes(member, member.subarray(0, length)))).rejects.toThrow(
        new RegExp(`of its decompressed content, after [12] routes?\\. The ${compression} data is cut off`),
      );
    }
  });

  it('is refused if its checksum is wrong', async () => {
    const damaged = Buffer.from(member);
    const at = compression === 'gzip' ? member.length - 6 : 11;
    damaged[at] = ~member.readUInt8(at);
    await expect(routesIn(damaged)).rejects.toThrow(`The ${compression} data is damaged`);
  });

  it.each([[0], [7]])('is refused if a later member starts with the byte %d', async (byte) => {
    await expect(routesIn(bytes(member, [byte], member.subarray(1)))).rejects.toThrow(
      `The ${compression} data is damaged`,
    );
  });
});

describe('a route file', () => {
  it('may have records that straddle gzip members', async () => {
    const file = bytes(peerTable(['192.0.2.1', 1]), rib(2, nlri('10.0.0.0/8'), entry({})));
    const members = Array.from(file, (byte) => gzipSync(Buffer.of(byte)));
    expect(await routesIn(bytes(...members))).toMatchObject([{ prefix: '10.0.0.0/8' }]);
  });

  it('is read across chunks, with progress up to its size', async () => {
    const text = prefixes(50_000);
    const progress: Progress[] = [];
    const routes = await routesIn(text, { onProgress: (each) => progress.push(each) });
    expect(routes.map(({ prefix }) => `${prefix}\n`).join('')).toBe(text);
    expect(progress.length).toBeGreaterThan(2);
    expect(progress.at(-1)).toEqual({ bytesRead: text.length, size: text.length, routes: 50_000 });
  });

  it('stops being read when the signal says so', async () => {
    const stop = new AbortController();
    const reading = routesIn(prefixes(50_000), { signal: stop.signal, onProgress: () => stop.abort() });
    await expect(reading).rejects.toBeInstanceOf(Cancelled);
  });

  it.each([
    ['The file ends without any route.', '', {}],
    ['The line is longer than 1048576 bytes.', gzipSync('1'.repeat(5_000_000)), {}],
    ['A table may hold at most 10 routes.', prefixes(11), { mostRoutes: 10 }],
    ['A route file may hold at most 1000 bytes.', gzipSync('\n'.repeat(5000)), { mostBytes: 1000 }],
    ['is compressed more than twice over', gzipSync(gzipSync(GZIP)), {}],
  ])('is refused: %s', async (reason, content, limits) => {
    await expect(routesIn(content, limits)).rejects.toThrow(reason);
  });

  it('is named without its path when it is missing', async () => {
    await expect(readRouteTable('/no/such/rib', { name: 'rib' })).rejects.toThrow(
      'The route file "rib" cannot be read: no such file or directory.',
    );
  });
});
