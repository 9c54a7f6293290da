import { expect, it, vi } from 'vitest';
import { subscribe } from '../server/access/nacm.js';
import { scratch } from '../support/cli.js';
import { started } from '../support/library.js';
import { moduleText } from '../support/schema.js';

const YANG = `
  container site {
    leaf size { type uint8; default 3; }
    leaf open { type boolean; }
    leaf-list tag { type string; }
    list port {
      key id;
      leaf id { type uint8; }
      leaf name { type string; }
      action ping { output { leaf from { type string; } } }
    }
  }
  notification resized { leaf size { type uint8; } }`;

function serving(members, config = { open: true, tag: ['a'], port: [{ id: 1, name: 'one' }] }) {
  const yangDirs = [scratch({ 'own.yang': moduleText('own', YANG) })];
  return started({
    routing: false,
    config: JSON.stringify({ 'own:site': config }),
    applications: [{ name: 'own', modules: ['own'], yangDirs, ...members }],
  });
}

const site = (content) => `<site xmlns="urn:own">${content}</site>`;

it('navigates by name, and sees defaults', async () => {
  const prepare = vi.fn();
  await serving({ prepare });
  const [{ after: root }] = prepare.mock.lastCall;
  const port = root.entry('site/port', 1);
  expect(port.path).toBe("/own:site/port[id='1']");
  expect([port.text('name'), port.value, port.parent.path]).toEqual(['one', undefined, '/own:site']);
  expect([root.number('own:site/size'), root.flag('site/open'), root.get('site/open').value]).toEqual([
    3,
    true,
    true,
  ]);
  expect([...root.all('site/tag')].map(({ value }) => value)).toEqual(['a']);
  expect([root.entry('site/port', 2), root.parent]).toEqual([undefined, undefined]);
});

it('tells of the entries that changed, and of no other', async () => {
  let seen = [];
  const prepare = (change) => {
    seen = [...change.at('site/port')].map(({ before, after }) => [
      before?.text('name'),
      after?.text('name'),
    ]);
  };
  const { client } = await serving({ prepare }, { port: [1, 2, 3].map((id) => ({ id, name: `p${id}` })) });
  await client.edit(
    'running',
    site('<port nc:operation="delete"><id>1</id></port><port><id>3</id><name>x</name></port>'),
  );
  expect(seen).toEqual([
    ['p1', undefined],
    ['p3', 'x'],
  ]);
});

it('sends the notifications of a commit, and none for a validation', async () => {
  const { client } = await serving({
    prepare: ({ after }) => after.number('site/size'),
    applied: (before, size, notify) => before && notify({ name: 'own:resized', content: { size } }),
  });
  await subscribe(client, '<filter><resized xmlns="urn:own"/></filter>');
  await client.must(`<validate><source><config>${site('<size>4</size>')}</config></source></validate>`);
  await client.edit('running', site('<size>5</size>'));
  expect((await client.notification()).body.resized).toEqual({ size: '5' });
});

it('throws on a notification that comes too late to be sent', async () => {
  const applied = vi.fn();
  await serving({ applied });
  const [, , notify] = applied.mock.lastCall;
  expect(() => notify({ name: 'own:resized', content: {} })).toThrow('after "applied" had returned');
});

it('gives an action its node, and the state', async () => {
  const { client } = await serving({
    prepare: () => 'from',
    rpcs: [
      {
        name: '/own:site/port/ping',
        run: (input, { state }) => ({ from: `${state} ${input.parent.text('name')}` }),
      },
    ],
  });
  const reply = await client.must(
    `<action xmlns="urn:ietf:params:xml:ns:yang:1">${site('<port><id>1</id><ping/></port>')}</action>`,
  );
  expect(reply.body.from).toBe('from one');
});

it.each([
  [
    'a misspelt name in a change',
    { check: (change) => change.at('site/prot') },
    '"site/prot" names no single node',
  ],
  ['a misspelt leaf', { check: ({ after }) => after.text('site/sise') }, '"site/sise" names no single node'],
  ['a container read as a leaf', { check: ({ after }) => after.text('site') }, 'is a container, not a leaf'],
  [
    'a path through a list',
    { check: ({ after }) => after.text('site/port/name') },
    'leads through the list port',
  ],
  ['a missing key', { check: ({ after }) => after.entry('site/port') }, 'has 1 key(s), not 0'],
  ['an asynchronous rule', { check: async () => undefined }, '"check" of the application "own" must not be'],
  ['an rpc that no module has', { rpcs: [{ name: 'own:pong' }] }, 'own:pong, which no module defines'],
  [
    'a provider without its parent',
    { providers: [{ parent: '/own:sight', children: [] }] },
    '"/own:sight" names no',
  ],
  [
    'a provider of configuration',
    { providers: [{ parent: '/own:site', children: ['size'] }] },
    'which is configuration',
  ],
])('does not start with %s', async (_, members, message) => {
  await expect(serving(members)).rejects.toThrow(message);
});
