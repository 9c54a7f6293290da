import { describe, expect, it } from 'vitest';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { formatPath } from '../../../yang/data/path.js';
import { readerOf } from '../../support/read.js';
import { data, schema } from './depot.js';

/** Denies the nodes whose paths end so, all of them within the depot. */
function denying(...endings) {
  const permits = (_, path) => !endings.some((ending) => formatPath(path).endsWith(ending));
  const permitsSubtree = (_, path) => path.length > 0 && !formatPath(path).startsWith('/test:depot');
  return readerOf(schema, data, { access: { ...FULL_ACCESS, permits, permitsSubtree } });
}

const REQUESTS = [
  {},
  { maxDepth: 3 },
  { xml: '<depot><train><crew><driver>ann</driver></crew></train></depot>' },
  { xml: '<depot><train><id>1</id></train></depot>' },
  { xml: '<depot><train><id>2</id><crew/></train></depot>' },
  { xpath: "//train[crew/driver='ann']/id" },
  { xpath: '//train[not(crew/driver)]/id' },
  { xpath: '//train[crew]/id' },
  { xpath: "//train[contains(., 'ann')]/id" },
  { xpath: '/depot[count(train)=3]/town' },
  { xpath: '//train[1]/id' },
  { xpath: '//train[id=2]/preceding-sibling::train/id' },
  { xpath: '//train[id=1]' },
  { xpath: '//guard/preceding::*' },
];

describe('a node that the user may not read', () => {
  it.each([
    ['a leaf', '/driver', /<driver>\w+<\/driver>/g],
    ['a container', '/crew', /<crew>.*?<\/crew>/g],
    ['one entry', "/train[id='1']", /<train><id>1<.*?<\/train>/g],
    ['an entry whose key is hidden', "/train[id='1']/id", /<train><id>1<.*?<\/train>/g],
    ['a top-level node', '/test:depot', /<depot xmlns="urn:test">.*?<\/depot>/g],
  ])('is as good as absent, to filters too: %s', async (_, ending, text) => {
    const without = readerOf(schema, data.replace(text, ''));
    expect(await without.get()).not.toBe(await readerOf(schema, data).get());
    for (const request of REQUESTS) {
      expect(await denying(ending).get(request), JSON.stringify(request)).toBe(await without.get(request));
    }
  });

  it('does not show as its default', async () => {
    expect(await denying('/speed').get({ withDefaults: 'report-all' })).not.toContain('<speed');
  });
});
