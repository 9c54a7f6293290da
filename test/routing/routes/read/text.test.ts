import { describe, expect, it } from 'vitest';
import { routesIn } from './files.js';

describe('bgpdump text', () => {
  const line =
    'TABLE_DUMP2|1|B|192.0.2.1|64500|10.0.0.0/8|64500 {1,2}|IGP|192.0.2.9|100|5|1:2 no-export|AG|1 10.0.0.1|';
  const route = {
    prefix: '10.0.0.0/8',
    neighbor: '192.0.2.1',
    'neighbor-as': 64500,
    protocol: 'bgp',
    'as-path': '64500 {1,2}',
    origin: 'igp',
    'next-hop': '192.0.2.9',
    'local-pref': 100,
    med: 5,
    community: ['1:2', '65535:65281'],
  };

  it.each([
    ['-m', line],
    ['-m of TABLE_DUMP', line.replace('DUMP2', 'DUMP')],
    ['-m of additional paths', line.replace('DUMP2', 'DUMP2_AP').replace('/8|', '/8|36|')],
    ['-m -p', line.replace('|1|', '|0|1|')],
    ['-m -u', `${line}20:c0:00|`],
  ])('is read as %s prints it', async (_, text) => {
    expect(await routesIn(`${text}\n`)).toEqual([route]);
  });

  it('has large communities with -l', async () => {
    expect(await routesIn(line.replace('|AG', '|1:2:3|AG'))).toEqual([
      { ...route, 'large-community': ['1:2:3'] },
    ]);
  });

  it('takes what bgpdump prints for an absent attribute as absent', async () => {
    const [read] = await routesIn('TABLE_DUMP2|1|B|::1|1|::/0||IGP|255.255.255.255|0|0||NAG||');
    expect(read).toEqual({
      prefix: '::/0',
      neighbor: '::1',
      'neighbor-as': 1,
      protocol: 'bgp',
      origin: 'igp',
    });
  });

  it('is refused wherever a line is cut', async () => {
    for (let length = 1; length < line.length; length++) {
      await expect(routesIn(`${line}\n${line.slice(0, length)}`)).rejects.toThrow(
        `at line 2, byte ${line.length + 1}, after 1 route. The line lacks fields of "bgpdump -m"`,
      );
    }
  });

  it.each([
    ['BGP4MP|1|A|192.0.2.1|64500|10.0.0.0/8', 'The line lacks fields'],
    ['BGP4MP|1|W|192.0.2.1|64500|192.0.2.0/2', 'The file seems cut off'],
    ['BGP|1|A|192.0.2.1|64500|10.0.0.0/8|1|IGP|192.0.2.1|0|01:2|NAG||', 'use the MRT file'],
    [line.replace('|64500|', '|64500.0|'), '"64500.0" is not an AS number'],
    [line + line, 'The line has more fields than "bgpdump -m" prints.'],
    [line.replace('1:2', '1:65536'), '1 route was dropped for a malformed COMMUNITIES attribute'],
  ])('is refused: %s', async (text, reason) => {
    await expect(routesIn(text)).rejects.toThrow(reason);
  });
});

describe('JSON Lines', () => {
  it('names the fault of a value that is nested deeper than the stack', async () => {
    const line = `{"prefix": ${'['.repeat(50_000)}${']'.repeat(50_000)}}`;
    await expect(routesIn(line)).rejects.toThrow('is an array, which is neither a string nor a number.');
  });

  it('takes AS numbers in asdot', async () => {
    const line = {
      prefix: '::/0',
      'neighbor-as': '1.10',
      'as-path': '1.10 {0.1,2.0}',
      'route-distinguisher': '1.10:5',
    };
    expect(await routesIn(JSON.stringify(line))).toEqual([
      {
        prefix: '::/0',
        'neighbor-as': 65546,
        'as-path': '65546 {1,131072}',
        'route-distinguisher': '65546:5',
      },
    ]);
  });

  it('has the members of a route, and passes on what a line expects', async () => {
    const expected: unknown[] = [];
    const text = `{"prefix": "10.0.0.0/8", "tag": [10], "med": null, "interface": "Zürich"}

      {"prefix": "2001:DB8::/32", "expect": {"disposition": "accept"}}`;
    expect(await routesIn(text, { onExpected: (each) => expected.push(each) })).toEqual([
      { prefix: '10.0.0.0/8', tag: [10], interface: 'Zürich' },
      { prefix: '2001:db8::/32' },
    ]);
    expect(expected).toEqual([{ index: 1, line: 3, result: { disposition: 'accept' } }]);
  });

  it.each([
    ['{"prefix": "10.0.0.0/8", "locpref": 1}', 'A route has no attribute named "locpref".'],
    ['{"prefix": "10.0.0.0/8"', 'The line is not one whole JSON object'],
    ['{"prefix": "::/0"}\n[{"prefix": "10.0.0.0/8"}]', 'Put one route on each line.'],
    ['{"prefix": "::/0", "neighbor-as": 1.1}', '"1.1" is not an AS number'],
    ['{"prefix": "::/0", "neighbor-as": "64500.0"}', '"64500.0" is not an AS number'],
    ['{"prefix": "::/0", "as-path": 1.1}', '"1.1" is not an AS number'],
    ['{"disposition": "maybe", "route": {"prefix": "::/0"}}', 'neither accept-route nor reject-route'],
    ['{"prefix": "10.0.0.0/8", "expect": true}', '"expect" is neither a disposition nor an object'],
  ])('is refused: %s', async (text, reason) => {
    await expect(routesIn(text)).rejects.toThrow(reason);
  });
});

describe('a list of prefixes', () => {
  const list = '# Customers\n10.1.2.3/8 ; host bits\n\n  2001:db8::/32\taccept # ours\n::/0';

  it.each([
    ['as it is', list],
    ['with CR LF', list.replaceAll('\n', '\r\n')],
    ['with CR', list.replaceAll('\n', '\r')],
    ['with a byte order mark', `\ufeff${list}`],
    ['in UTF-16', Buffer.from(`\ufeff${list}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${list}`, 'utf16le').swap16()],
  ])('is read %s', async (_, content) => {
    expect(await routesIn(content)).toEqual([
      { prefix: '10.0.0.0/8' },
      { prefix: '2001:db8::/32' },
      { prefix: '::/0' },
    ]);
  });

  it.each([
    ['10.0.0.0/8\n192.0.2.0/2', 'at line 2, byte 11, after 1 route. The file seems cut off'],
    ['10.0.0.0/8\n192.0.2.0', '"192.0.2.0" is not an IP prefix'],
    ['10.0.0.0/8 11.0.0.0/8\n', 'Only "accept", "reject" or a comment may follow the prefix'],
    ['# one\r10.0.0.0/8\n11.0.0.0/8\n', 'The file mixes kinds of line break.'],
    ['10.0.0.0/8\n\u001b[2J\n', '"\\u{1b}[2J" is not an IP prefix'],
  ])('is refused: %j', async (text, reason) => {
    await expect(routesIn(text)).rejects.toThrow(reason);
  });
});
