import { expect, it } from 'vitest';
import { serve } from '../support/server.js';
import { done, tagsOf } from './model.js';

const YANG = 'container box { leaf name { type string; } leaf load { config false; type uint8; } }';
const named = (name) => `<box xmlns="urn:test"><name>${name}</name></box>`;

function bug() {
  throw new TypeError('A bug.');
}

const buggy = {
  name: 'box',
  modules: [],
  *prepare({ change }) {
    yield;
    if (change.cursor.text('test:box/name') === 'fatal') bug();
  },
  providers: [{ parent: '/test:box', children: ['load'], read: bug }],
};

it.each([
  ['a commit', (client) => client.commit()],
  ['a confirmed commit', (client) => client.commit('<confirmed/>')],
  ['an edit of running', (client) => client.edit('running', named('fatal'))],
  ['a validation', (client) => client.rpc('<validate><source><candidate/></source></validate>')],
  ['a read of state', (client) => client.get('/box')],
])('an internal error in %s answers operation-failed and harms nothing else', async (_, request) => {
  const server = await serve({ yang: YANG, applications: [buggy] });
  const [client, other] = [await server.connect(), await server.connect()];
  const nameIn = async (session, datastore) => (await session.getConfig(datastore)).data.box.name;
  await done(client.edit('running', named('first')));
  await done(client.lock('candidate'));
  await done(client.edit('candidate', named('fatal')));

  expect(await tagsOf(request(client))).toEqual(['operation-failed']);
  expect(server.logged('internal error')).toMatchObject([{ err: { message: 'A bug.' } }]);

  expect([await nameIn(other, 'running'), await nameIn(client, 'candidate')]).toEqual(['first', 'fatal']);
  expect(await tagsOf(other.lock('candidate'))).toEqual(['lock-denied']);
  await done(other.edit('running', named('second')));
  await server.restart();
  expect(await nameIn(await server.connect(), 'running')).toBe('second');
});
