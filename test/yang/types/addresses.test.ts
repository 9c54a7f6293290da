import { isIP } from 'node:net';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatAddress,
  formatPrefix,
  parseAddress,
  parsePrefix,
  withoutHostBits,
} from '../../../yang/types/addresses.js';
import { knownTypedef } from '../../../yang/types/typedefs.js';
import { schemaOf } from '../../support/schema.js';

const SETTINGS = { seed: 1, numRuns: 4000 };

const nearly = (texts: fc.Arbitrary<string>) =>
  fc.oneof(
    texts,
    fc
      .tuple(texts, fc.nat(), fc.nat(2), fc.constantFrom('', ':', '::', '.', '0', '9', 'F', 'g', '/', ' '))
      .map(
        ([text, at, cut, added]) =>
          text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut),
      ),
  );
const address = fc.oneof(fc.ipV4(), fc.ipV6());
const length = fc.oneof(fc.nat(130).map(String), fc.constantFrom('00', '08', '008', '032'));
const prefix = fc.tuple(address, length).map((parts) => parts.join('/'));

describe('addresses', () => {
  it.each([
    ['2001:0DB8:0:0:0:0:0:1', '2001:db8::1'],
    ['2001:db8:0:0:1:0:0:1', '2001:db8::1:0:0:1'],
    ['1:0:0:2:0:0:0:3', '1:0:0:2::3'],
    ['1::2:3:4:5:6:7', '1:0:2:3:4:5:6:7'],
    ['1:0:0:0:0:0:0:0', '1::'],
    ['0::0', '::'],
    ['::ffff:c000:201', '::ffff:192.0.2.1'],
    ['64:ff9b::192.0.2.1', '64:ff9b::c000:201'],
  ])('print %s as %s', (text, canonical) => {
    expect(formatAddress(parseAddress(text))).toBe(canonical);
  });

  it.each([
    ['255.255.255.255/0', '0.0.0.0/0'],
    ['255.255.255.255/1', '128.0.0.0/1'],
    ['192.0.2.1/32', '192.0.2.1/32'],
    ['2001:db8:ffff::1/35', '2001:db8:e000::/35'],
    ['::3/127', '::2/127'],
  ])('clear the host bits of %s', (text, canonical) => {
    expect(formatPrefix(withoutHostBits(parsePrefix(text)))).toBe(canonical);
  });

  it("are what Node's own parser takes, and print as what they are", () => {
    const property = fc.property(nearly(address), (text) => {
      const parsed = parseAddress(text);
      expect(parsed?.family ?? 0).toBe(isIP(text));
      if (parsed) expect(parseAddress(formatAddress(parsed))).toEqual(parsed);
    });
    fc.assert(property, SETTINGS);
  });
});

describe("the parsers that stand in for RFC 6991's patterns", () => {
  const kinds = [
    'ipv4-address',
    'ipv6-address',
    'ipv4-address-no-zone',
    'ipv6-address-no-zone',
    'ipv4-prefix',
    'ipv6-prefix',
  ];
  const leaves = kinds.map((kind) => `leaf ${kind} { type inet:${kind}; }`).join('');
  const schema = schemaOf(`import ietf-inet-types { prefix inet; } ${leaves}`);

  it.each(schema.children)('agree with those of $name', ({ name, type }) => {
    const { canonical, impliedPatterns } = knownTypedef(type);
    expect(impliedPatterns).toEqual(expect.arrayContaining(type.patterns.map(({ source }) => source)));
    const property = fc.property(nearly(name.endsWith('prefix') ? prefix : address), (text) => {
      // The IPv6 patterns let some non-addresses through, such as ::01.2.3.4.
      const matches =
        type.patterns.every((pattern) => pattern.matches(text)) && isIP(text.split('/')[0]) !== 0;
      expect(canonical(text) !== undefined).toBe(matches);
    });
    fc.assert(property, SETTINGS);
  });
});
