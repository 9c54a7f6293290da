import { describe, expect, it } from 'vitest';
import { serve } from '../../support/server.js';
import { done } from '../model.js';
import { deny, group, nacm, nextEvent, permit, ruleList, subscribe } from './nacm.js';

const YANG = `
  import ietf-netconf-acm { prefix nacm; }
  grouping settings {
    leaf name { type string; }
    leaf note { type string; }
    leaf speed { type uint8; default 7; }
    leaf-list tag { type string; }
    container timers { leaf hold { type uint8; } }
  }
  container ports {
    list port {
      key name;
      leaf name { type leafref { path "../config/name"; } }
      container config { uses settings; leaf secret { nacm:default-deny-all; type string; } }
      container state { config false; uses settings; leaf secret { type string; } }
    }
  }`;

const port = (name, note = `note-${name}`) =>
  `<port><name>${name}</name><config><name>${name}</name><note>${note}</note><tag>x</tag><tag>y</tag>
     <timers><hold>3</hold></timers><secret>hush</secret></config></port>`;
const ports = (content) => `<ports xmlns="urn:test">${content}</ports>`;
const whole = (name) => ({ name, note: `note-${name}`, speed: '7', tag: ['x', 'y'], timers: { hold: '3' } });

const PORT = '/t:ports/t:port';
const A = `${PORT}[t:name='a']`;

async function under(...rules) {
  const server = await serve({ yang: YANG });
  const admin = await server.connect();
  await done(
    admin.edit(
      'running',
      ports(port('a') + port('b')) + nacm(group('staff', 'ann') + ruleList('main', 'staff', rules)),
    ),
  );
  return { admin, ann: await server.connectAs('ann') };
}

const statesSeenBy = async (client, select = '/ports/port/state') =>
  [(await client.get(select)).data.ports?.port ?? []].flat().map(({ state }) => state);

describe('a state container that mirrors config', () => {
  it.each([
    [`${A}/t:config/t:note`, { note: undefined }],
    [`${A}/t:config/t:speed`, { speed: undefined }],
    [`${A}/t:config/t:tag[.='x']`, { tag: 'y' }],
    [`${A}/t:config/t:timers`, { timers: undefined }],
  ])('loses just what %s hides', async (path, difference) => {
    const { ann } = await under(deny('read', { path }));
    const expected = [{ ...whole('a'), ...difference }, whole('b')];
    for (const select of ['/ports', '/ports/port/state'])
      expect(await statesSeenBy(ann, select)).toEqual(expected);
  });

  it('follows default-deny-all on the config leaf, and a rule that permits that leaf', async () => {
    const { ann } = await under(permit('read', { path: `${A}/t:config/t:secret` }));
    expect(await statesSeenBy(ann)).toEqual([{ ...whole('a'), secret: 'hush' }, whole('b')]);
  });

  it('is not opened by a rule that permits the mirror, and cannot be probed with a filter', async () => {
    const { admin, ann } = await under(
      permit('read', { path: `${PORT}/t:state` }),
      deny('read', { path: `${PORT}/t:config/t:note` }),
    );
    const probe = "/ports/port[state/note='note-a']";
    expect(await statesSeenBy(admin, probe)).toHaveLength(1);
    expect(await statesSeenBy(ann, probe)).toEqual([]);
    expect((await ann.getData('operational')).text).not.toContain('note-a');
  });
});

describe('a key that refers to a config leaf', () => {
  it.each([`${A}/t:config`, `${A}/t:config/t:name`])('is hidden, with its entry, by %s', async (path) => {
    const { admin, ann } = await under(deny('read', { path }));
    expect(await statesSeenBy(ann, '/ports')).toEqual([whole('b')]);
    expect((await ann.getConfig('running')).data.ports.port.name).toBe('b');
    await subscribe(ann);
    await done(
      admin.edit('running', ports(`<port nc:operation="delete"><name>a</name></port>${port('b', 'new')}`)),
    );
    const { edit } = (await nextEvent(ann))['netconf-config-change'];
    expect(edit.target).toMatch(/name='b'.*note$/);
  });

  it('stays if a rule permits that leaf', async () => {
    const { ann } = await under(
      permit('read', { path: `${PORT}/t:config/t:name` }),
      deny('read', { path: `${PORT}/t:config/t:note` }),
    );
    expect((await statesSeenBy(ann)).map(({ name, note }) => [name, note])).toEqual([
      ['a', undefined],
      ['b', undefined],
    ]);
  });
});
