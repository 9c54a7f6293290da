import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { matchesFilter, xpathFilter } from '../../../datastore/read/filter.js';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { treeOf } from '../../../yang/data/edit.js';
import { fragmentsOf, parsed } from '../../support/data.js';
import { subtree } from '../../support/read.js';
import { data, schema } from './depot.js';

const root = rootCursor(schema, parsed(schema, data));
const matches = (filter, message) => runToEnd(matchesFilter(filter, message));
const filterOf = (text) => (text.startsWith('<') ? subtree(text) : xpathFilter(schema, text, []));

function notification(parent, xml) {
  const [message] = parent.schema.notifications;
  return new Cursor(message, treeOf(message, fragmentsOf(message, xml)), parent, parent.tree);
}

describe('a filter on notifications', () => {
  it.each([
    ['<alarm/>', true],
    ['<alarm xmlns="urn:other"/>', false],
    ['<alarm><place><yard>east</yard></place></alarm>', true],
    ['<alarm><place><yard>west</yard></place></alarm>', false],
    ['<alarm><severity>minor</severity></alarm>', false],
    ['<region/>', false],
    ['/alarm', true],
    ["/t:alarm/place/yard = 'east'", true],
    ["//yard = 'west'", false],
    ['/region', false],
    ['/alram', false],
    ['/alram | /alarm', true],
  ])('%s gives %s for one at the top level', (text, expected) => {
    expect(matches(filterOf(text), notification(root, '<place><yard>east</yard></place>'))).toBe(expected);
  });

  it.each([
    ['<depot><train><id>2</id><delayed/></train></depot>', true],
    ['<depot><train><id>1</id><delayed/></train></depot>', false],
    ['<depot><train><crew/></train></depot>', false],
    ['/depot/train[id=2]/delayed[minutes > 5]', true],
    ['//delayed[minutes > 15]', false],
    ["//train[crew/driver='cy']", false],
    ['count(//train) = 1', true],
  ])('%s gives %s for a nested one, of whose ancestors it sees only the keys', (text, expected) => {
    const train = root.entry('test:depot/train', 2);
    expect(matches(filterOf(text), notification(train, '<minutes>10</minutes>'))).toBe(expected);
  });
});
