import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { schemaFor } from '../../../service/modules.js';
import { scratch, signalbox } from '../../support/cli.js';
import { moduleText } from '../../support/schema.js';
import { serve } from '../../support/server.js';

const bundled = (file) => readFileSync(`yang/modules/${file}.yang`, 'utf8');
const MONITORING = bundled('netconf/ietf-netconf-monitoring@2010-10-04');
const extended = (text, more) => text.replace(/}\s*$/, `${more} }`);
const schemaWith = (files, modules = []) => schemaFor([], { yangDirs: [scratch(files)], modules });

/** As most releases of one vendor have it: the published revision, with other content. */
const NOTIFICATIONS = `module notifications {
  namespace "urn:ietf:params:xml:ns:netconf:notification:1.0"; prefix n; revision 2008-07-14;
  typedef streamNameType { type string; } typedef theirs { type int8; }
  rpc create-subscription { input { leaf stream { type string; } } }
}`;

describe('a copy of a bundled module in a search folder', () => {
  it.each([
    ['lacks what a deviation needs', 'notifications', NOTIFICATIONS, 'there is no node "notification"'],
    [
      'lacks a node',
      'ietf-netconf-monitoring',
      MONITORING.replace('leaf login-time', 'leaf since'),
      'would lack the leaf',
    ],
    [
      'has another namespace',
      'ietf-netconf-monitoring',
      MONITORING.replace('yang:ietf-netconf-monitoring', 'x'),
      'would lack the namespace',
    ],
    [
      'imports what is not there',
      'ietf-netconf-monitoring',
      MONITORING.replace('import ', 'import gone { prefix g; } import '),
      'No file holds "gone"',
    ],
    ['cannot be parsed', 'ietf-yang-types', '<html>Not Found</html>', 'The file holds XML'],
    ['is empty', 'ietf-yang-types', '', 'The file holds no module'],
    [
      'holds another module',
      'ietf-yang-types',
      moduleText('other', 'revision 2013-07-15;'),
      'holds module "other"',
    ],
  ])('is set aside, with a note, if it %s', (_, name, text, reason) => {
    const schema = schemaWith({ [`vendor/${name}.yang`]: text });
    expect(schema.modules.get(name).text).toBe(schemaFor([], {}).modules.get(name).text);
    expect(schema.notes).toEqual([
      expect.stringContaining(`${name}.yang cannot stand in for the bundled ${name}`),
    ]);
    expect(schema.notes[0]).toContain(reason);
  });

  it('stands in if it has all that ours has, also beside one that is set aside', () => {
    const schema = schemaWith({
      'notifications.yang': NOTIFICATIONS,
      'ietf-netconf-monitoring.yang': extended(MONITORING, 'container more;'),
    });
    expect(schema.childrenByName.has('more')).toBe(true);
    expect(schema.notes).toHaveLength(1);
  });

  it("still lends the vendor's modules what only it has, and is not announced beside ours", async () => {
    const a = moduleText('a', 'import notifications { prefix n; } leaf x { type n:theirs; }');
    const yangDirs = [scratch({ 'notifications.yang': NOTIFICATIONS, 'a.yang': a })];
    const server = await serve({ yangDirs, modules: [{ name: 'a' }] });
    const client = await server.connect();
    expect((await client.edit('running', '<x xmlns="urn:a">200</x>')).errors).toMatchObject([
      { tag: 'invalid-value' },
    ]);
    const { data } = await client.get("/modules-state/module[name='notifications']");
    expect(data['modules-state'].module).toMatchObject({ 'conformance-type': 'implement' });
    await client.must(
      '<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"><startTime>2000-01-01T00:00:00Z</startTime></create-subscription>',
    );
    expect(server.log).toContainEqual(
      expect.objectContaining({ msg: expect.stringContaining('cannot stand in') }),
    );
  });

  it('is noted by validate, which passes', () => {
    const folder = scratch({ 'notifications.yang': NOTIFICATIONS });
    expect(signalbox(['validate', '--yang-dir', folder])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^Note: .*notifications\.yang cannot stand in/),
    });
  });
});
