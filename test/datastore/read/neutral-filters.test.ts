// Filters that come as JSON or as a path.
import { describe, expect, it } from 'vitest';
import { jsonFilter, pathFilter } from '../../../datastore/read/filter.js';
import { findDescendant, lineageOf } from '../../../yang/schema/navigate.js';
import { readerOf } from '../../support/read.js';
import { data, INSIDE, ONE, OTHER, SIDINGS, schema, THREE, TWO } from './depot.js';

const { get } = readerOf(schema, data);
const inDepot = (xml) => xml && `<depot>${xml}</depot>`;

describe('a filter in JSON', () => {
  it.each([
    [{}, INSIDE],
    [{ town: '' }, '<town>leeds</town>'],
    [{ town: [null] }, '<town>leeds</town>'],
    [{ train: [{}] }, ONE + TWO + THREE],
    [{ train: [] }, ONE + TWO + THREE],
    [{ train: [{ id: 3 }, { id: '+01' }] }, ONE + THREE],
    [{ train: { id: 2, speed: {} } }, '<train><id>2</id><speed>80</speed></train>'],
    [{ train: [{ traction: 'test:diesel' }] }, ONE],
    [{ train: [{ traction: 'electric' }] }, TWO],
    [{ train: [{ stop: ['hull', 'york'] }] }, ONE],
    [{ 'other:town': {} }, ''],
    [{ 'unknown:town': {} }, ''],
  ])('selects by %j', async (content, expected) => {
    expect(await get({ filter: jsonFilter(schema, { 'test:depot': content }) })).toBe(inDepot(expected));
  });

  it('matches a name without a module in every module', async () => {
    expect(await get({ filter: jsonFilter(schema, { depot: {} }) })).toContain(OTHER);
  });

  it('matches annotations', async () => {
    const tagged = { speed: {}, '@speed': { 'ietf-netconf-with-defaults:default': true } };
    const filter = jsonFilter(schema, { 'test:depot': { train: [tagged] } });
    expect(await get({ filter, withDefaults: 'report-all-tagged' })).toBe(
      inDepot('<train><id>1</id><speed wd:default="true">80</speed></train>'),
    );
  });

  it.each([
    [[], /must be an object/],
    [{ depot: [[1, 2]] }, /array within an array/],
    [{ '@depot': {} }, /no member to annotate/],
    [{ depot: { '@': 1 } }, /metadata of "depot"/],
  ])('refuses %j', (json, message) => {
    expect(() => jsonFilter(schema, json)).toThrow(message);
  });
});

describe('a path as a filter', () => {
  const pathTo = (names, keys = {}) =>
    lineageOf(findDescendant(schema, `test:depot/${names}`)).map((step) => ({
      schema: step,
      keys: keys[step.name],
    }));

  it.each([
    ['town', {}, '<town>leeds</town>'],
    ['train', {}, ONE + TWO + THREE],
    ['train', { train: [2] }, TWO],
    ['train', { train: [4] }, ''],
    ['train/stop', { train: [1], stop: ['hull'] }, '<train><id>1</id><stop>hull</stop></train>'],
    ['train/crew/guard', {}, '<train><id>1</id><crew><guard>bo</guard></crew></train>'],
    ['train/crew/guard', { train: [2] }, ''],
    ['train/id', { train: [2] }, '<train><id>2</id></train>'],
    ['siding', { siding: ['east'] }, SIDINGS[0] + SIDINGS[1]],
    ['siding', { siding: [undefined, 1] }, SIDINGS[0] + SIDINGS[2]],
    ['siding', { siding: ['', 1] }, ''],
  ])('selects %s with the keys %j', async (names, keys, expected) => {
    expect(await get({ filter: pathFilter(pathTo(names, keys)) })).toBe(inDepot(expected));
  });

  it('counts the depth from its target', async () => {
    const filter = pathFilter(pathTo('train', { train: [1] }));
    expect(await get({ filter, maxDepth: 1 })).toBe(inDepot('<train><id>1</id></train>'));
  });

  it('selects everything when it is empty', async () => {
    expect(await get({ filter: pathFilter([]) })).toBe(await get());
  });
});
