import { expect, it } from 'vitest';
import { adapt } from '../../library/adapter.js';
import { deny, group, nacm, replayed, ruleList } from '../server/access/nacm.js';
import { serve } from '../support/server.js';

const YANG = `
  list user { key name; leaf name { type string; } }
  container desk { leaf label { type string; } leaf owner { config false; type string; } leaf lamps { config false; type uint8; } }
  rpc greet { input { leaf mention { type string; } } }
  notification joined { leaf name { type string; } }`;

const owner = (desk) => [...desk.parent.all('user')][0];

const application = {
  name: 'desks',
  modules: [],
  prepare: (change) => [...change.at('user')].map(({ after }) => [after.text('name'), after.path]),
  applied(_, added, notify) {
    for (const [name, path] of added) notify({ name: 'test:joined', content: { name }, mentions: [path] });
  },
  providers: [
    {
      parent: '/test:desk',
      children: ['owner'],
      read: (desk) => ({ owner: owner(desk).text('name') }),
      mentions: (desk) => [owner(desk)],
    },
    { parent: '/test:desk', children: ['lamps'], read: () => ({ lamps: 2 }) },
  ],
  rpcs: [
    {
      name: 'test:greet',
      run(input, { notify }) {
        const mention = input.text('mention');
        notify({ name: 'test:joined', content: { name: 'guest' }, mentions: mention && [mention] });
        return {};
      },
    },
  ],
};

async function hiding(path) {
  const server = await serve({ yang: YANG, applications: [adapt(application)] });
  const admin = await server.connect();
  const users = ['bob', 'cid'].map((name) => `<user xmlns="urn:test"><name>${name}</name></user>`).join('');
  const rules = nacm(group('staff', 'ann') + ruleList('main', 'staff', [deny('read', { path })]));
  expect((await admin.edit('running', users + rules)).errors).toEqual([]);
  return { server, admin, ann: await server.connectAs('ann') };
}

const greet = (client, mention?) =>
  client.rpc(`<greet xmlns="urn:test">${mention ? `<mention>${mention}</mention>` : ''}</greet>`);
const joined = async (client) => (await replayed(client)).flatMap(({ joined }) => joined?.name ?? []);

it("withholds a provider's state from a user who may not read its mentions", async () => {
  const { admin, ann } = await hiding("/t:user[t:name='bob']");
  expect((await admin.get('/desk')).data.desk).toEqual({ owner: 'bob', lamps: '2' });
  expect((await ann.get('/desk')).data.desk).toEqual({ lamps: '2' });
  expect((await ann.get("/desk[owner='bob']")).data).toBe('');
});

it('withholds the notifications whose mentions are hidden, and no other', async () => {
  const { admin, ann } = await hiding("/t:user[t:name='cid']");
  for (const mention of [undefined, '/test:user', '/test:desk']) await greet(admin, mention);
  expect((await ann.get('/desk')).data.desk.owner).toBe('bob');
  expect(await joined(admin)).toEqual(['bob', 'cid', 'guest', 'guest', 'guest']);
  expect(await joined(ann)).toEqual(['bob', 'guest', 'guest']);
});

it('sends nothing whose mention names no node', async () => {
  const { server, admin } = await hiding('/t:desk');
  expect((await greet(admin, '/test:usr')).errors).toMatchObject([{ tag: 'operation-failed' }]);
  expect(server.logged('internal error')[0].err.message).toContain('usr');
  expect(await joined(admin)).toEqual(['bob', 'cid']);
});
