import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/index.js';
import { routeFromJson, routeToJson, tableOf } from '../../../routing/routes/index.js';
import { validateRoute, validateTable } from '../../../routing/rpki/index.js';
import { parsePrefix } from '../../../yang/index.js';
import { prefixText } from '../../support/random-policies.js';
import { sized } from '../../support/size.js';
import { naiveState, readVrpText, vrpJson } from '../../support/vrps.js';

const route = (prefix, path) => routeFromJson({ prefix, 'as-path': path });

describe('the state of a route (RFC 6811 §2)', () => {
  const VRPS = vrpJson('10.0.0.0/8 16 1', '10.1.0.0/16 24 2', '10.2.0.0/16 32 0', '::/0 0 1');

  it.each([
    ['10.0.0.0/8', '9 1', 'valid', 'the prefix and the AS of a VRP'],
    ['10.9.0.0/17', '1', 'invalid', 'too long'],
    ['10.0.0.0/8', '1 9', 'invalid', 'the AS is not the last'],
    ['10.0.0.0/7', '1', 'not-found', 'shorter than every VRP'],
    ['10.1.0.0/16', '1', 'valid', 'a shorter VRP matches, though a longer one does not'],
    ['10.1.0.0/24', '1', 'invalid', 'the length of one VRP and the AS of another'],
    ['10.2.0.0/16', '1', 'valid', 'AS 0 does not outweigh a match'],
    ['10.2.0.0/24', '0', 'invalid', 'AS 0 matches nothing'],
    ['10.0.0.0/8', '1 {1}', 'invalid', 'an AS_SET is NONE'],
    ['11.0.0.0/8', '1 {1}', 'not-found', 'NONE without a VRP'],
    ['10.0.0.0/8', '{2,3} 1', 'valid', 'only the final segment counts'],
    ['10.1.0.0/24', '', 'valid', 'an empty path has the local AS'],
    ['10.1.0.0/24', '(7 8)', 'valid', "so has a confederation's sequence"],
    ['10.1.0.0/24', '[7,8]', 'valid', "so has a confederation's set"],
    ['::ffff:10.0.0.0/104', '1', 'invalid', 'the families are apart'],
  ])('of %s with the path "%s" is %s: %s', async (prefix, path, state) => {
    expect(validateRoute(await readVrpText(VRPS), route(prefix, path), 2).attributes.rpki).toBe(state);
  });

  it('is left open only where it depends on a local AS that is not given', async () => {
    const vrps = await readVrpText(VRPS);
    const routes = [route('10.0.0.0/8', ''), route('11.0.0.0/8', ''), route('10.0.0.0/8', '{1}')];
    const expected = [undefined, 'not-found', 'invalid'];
    expect(routes.map((each) => validateRoute(vrps, each, undefined).attributes.rpki)).toEqual(expected);
    const table = runToEnd(validateTable(vrps, tableOf(routes), undefined));
    expect(Array.from(table, ({ attributes }) => attributes.rpki)).toEqual(expected);
  });

  it('is given to a table with one set of attributes for each old set and state, in turns', async () => {
    const routes = Array.from({ length: 2560 }, (_, i) =>
      route(`${9 + (i % 2)}.${i >> 4}.0.0/16`, `${i % 3}`),
    );
    const work = validateTable(await readVrpText(VRPS), tableOf(routes), undefined);
    let turns = 0;
    let step = work.next();
    for (; !step.done; step = work.next()) turns++;
    expect(step.value.attributeSets.map(({ asPath, rpki }) => `${asPath} ${rpki}`).sort()).toEqual([
      '0 invalid',
      '0 not-found',
      '1 not-found',
      '1 valid',
      '2 invalid',
      '2 not-found',
      '2 valid',
    ]);
    expect(turns).toBeGreaterThanOrEqual(20);
  });
});

it('random routes get the state that a search of every VRP gives them', async () => {
  const LOCAL_AS = 2;
  const asn = fc.constantFrom(0, 1, 2, 2 ** 31, 2 ** 32 - 1);
  // Prefixes branch off a few stems, so that they nest, and end on both sides of every word's boundary.
  const stems = ['0'.repeat(128), '1'.repeat(128), '10'.repeat(64)];
  const prefix = fc
    .tuple(
      fc.constantFrom(4, 6),
      fc.constantFrom(...stems),
      fc.constantFrom(0, 6, 21, 29, 30, 62, 94, 125),
      fc.string({ unit: fc.constantFrom('0', '1'), maxLength: 3 }),
    )
    .map(([family, stem, length, tail]) => ({
      family,
      bits: (stem.slice(0, length) + tail).slice(0, family === 4 ? 32 : 128),
    }));
  const vrp = fc.tuple(prefix, fc.constantFrom(0, 1, 3, 128), asn).map(([own, more, asn]) => ({
    ...own,
    asn,
    maxLength: Math.min(own.bits.length + more, own.family === 4 ? 32 : 128),
  }));
  const path = fc.oneof(
    { weight: 4, arbitrary: asn.map((origin) => ({ text: `1 ${origin}`, origin })) },
    fc.constantFrom({ text: '1 {1,2}' }, { text: '', origin: LOCAL_AS }, { text: '(1)', origin: LOCAL_AS }),
  );
  const cases = fc.tuple(
    fc.array(vrp, { minLength: 1, maxLength: 80, size: 'max' }),
    fc.array(fc.tuple(prefix, fc.array(path, { minLength: 1, maxLength: 3 })), {
      minLength: 40,
      maxLength: 40,
    }),
  );
  const counts = { valid: 0, invalid: 0, 'not-found': 0 };
  const samples = fc.sample(cases, { seed: 6811, numRuns: sized({ quick: 100, full: 1500 }) });
  for (const [given, destinations] of samples) {
    const texts = given.map((each) => `${prefixText(each)} ${each.maxLength} ${each.asn}`);
    const vrps = await readVrpText(vrpJson(...texts));
    expect(vrps.size).toBe(new Set(texts).size);
    const paths = destinations.flatMap(([own, all]) => all.map((each) => ({ ...own, ...each })));
    const expected = paths.map((each) => naiveState(given, each, each.origin));
    const routes = paths.map((each) => route(prefixText(each), each.text));
    const table = [...runToEnd(validateTable(vrps, tableOf(routes), LOCAL_AS))];
    expect(paths.map((each) => vrps.stateOf(parsePrefix(prefixText(each)), each.origin))).toEqual(expected);
    expect(routes.map((each) => validateRoute(vrps, each, LOCAL_AS).attributes.rpki)).toEqual(expected);
    expect(table.map(({ attributes }) => attributes.rpki)).toEqual(expected);
    expect(table.map(routeToJson)).toEqual(routes.map(routeToJson));
    for (const state of expected) counts[state]++;
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(samples.length * 5);
});
