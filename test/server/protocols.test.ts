// NETCONF, RESTCONF and gNMI are front ends of one service, and so must agree.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ADMIN_PASSWORD } from '../support/client.js';
import { gnmi, jsonValue, valuesIn } from '../support/gnmi.js';
import { basic, restconf } from '../support/restconf.js';
import { sized } from '../support/size.js';
import { restrictAnn, SHOP, serveShop } from './shop.js';

const ids = fc.constantFrom('a', 'b', 'c/,é');
const some = (members) => fc.record(members, { requiredKeys: [] });
const weight = fc.constantFrom(1, 2, 3, 300);
const box = some({ label: ids });
const itemContent = { weight, box };
const items = fc.uniqueArray(fc.record({ id: ids, ...itemContent }, { requiredKeys: ['id'] }), {
  selector: ({ id }) => id,
  minLength: 1,
});
const LEAVES = { name: ids, size: fc.constantFrom(1, 5, 13), favourite: ids, alarm: some({ code: ids }) };

/** Steps are `[name]` or `[name, key]`, below the shop. */
const targets = fc.oneof(
  ...Object.entries(LEAVES).map(([name, value]) => fc.record({ steps: fc.constant([[name]]), value })),
  fc.record({ steps: fc.constant([['alarm'], ['code']]), value: ids }),
  {
    weight: 3,
    arbitrary: ids.chain((id) =>
      fc.record({
        steps: fc.constant([['item', id]]),
        value: some(itemContent).map((rest) => ({ id, ...rest })),
      }),
    ),
  },
  { weight: 2, arbitrary: fc.record({ steps: ids.map((id) => [['item', id], ['weight']]), value: weight }) },
  fc.record({ steps: ids.map((id) => [['item', id], ['box']]), value: box }),
  fc.record({
    steps: fc.constant([]),
    value: some({ ...LEAVES, item: items, queue: fc.uniqueArray(ids, { minLength: 1 }) }),
  }),
);
const edits = fc.record({
  user: fc.constantFrom('admin', 'ann'),
  operation: fc.constantFrom('merge', 'merge', 'replace', 'remove'),
  target: targets,
});

const xmlOf = (name, value, attributes = '') =>
  [value]
    .flat()
    .map(
      (each) =>
        `<${name}${attributes}>${
          typeof each === 'object'
            ? Object.entries(each)
                .map((member) => xmlOf(...member))
                .join('')
            : each
        }</${name}>`,
    )
    .join('');

async function byNetconf({ session }, { operation, target: { steps, value } }) {
  const all = [['shop'], ...steps];
  const [name, key] = all.at(-1);
  const content = operation !== 'remove' ? value : key ? { id: key } : {};
  const config = all
    .slice(0, -1)
    .reduceRight(
      (inner, [outer, id]) => `<${outer}>${id ? xmlOf('id', id) : ''}${inner}</${outer}>`,
      xmlOf(name, content, ` nc:operation="${operation}"`),
    );
  // A removal must not create the ancestors that it names, and has nothing to do where they are missing.
  const { errors } = await session.edit(
    'running',
    config.replace('<shop', '<shop xmlns="urn:test"'),
    operation === 'remove' ? '<default-operation>none</default-operation>' : '',
  );
  return errors.filter(
    ({ tag, appTag }) => operation !== 'remove' || tag !== 'data-missing' || appTag === 'instance-required',
  );
}

async function byRestconf({ web }, { operation, target: { steps, value } }) {
  const [name, key] = steps.at(-1) ?? ['shop'];
  const target = `/${steps.map((step) => step.map(encodeURIComponent).join('=')).join('/')}`;
  const body = { [`test:${name}`]: key ? [value] : value };
  // The plain methods need the parent to be there, which the shop always is.
  if (operation === 'replace' && steps.length < 2)
    return (await web.send('PUT', SHOP + target.replace(/\/$/, ''), body)).errors;
  if (operation === 'merge' && steps.length === 1)
    return (await web.send('PATCH', SHOP, { 'test:shop': body })).errors;
  return (await web.patch(SHOP, [{ operation, target, value: operation === 'remove' ? undefined : body }]))
    .errors;
}

async function byGnmi({ grpc }, { operation, target: { steps, value } }) {
  const path = { elem: [['shop'], ...steps].map(([name, id]) => ({ name, key: id ? { id } : {} })) };
  const request =
    operation === 'remove'
      ? { delete: [path] }
      : { [operation === 'merge' ? 'update' : operation]: [{ path, val: jsonValue(value) }] };
  const { code, tag, appTag, message } = await grpc.set(request);
  return code === 'OK' ? [] : [{ tag, appTag, message }];
}

/** Values as text, and a list of one as that one, which is all that the XML tells. */
function plain(json) {
  if (Array.isArray(json)) return json.length === 1 ? plain(json[0]) : json.map(plain);
  if (typeof json !== 'object') return String(json);
  const members = Object.entries(json).map(([name, value]) => [name.replace('test:', ''), plain(value)]);
  return members.length > 0 ? Object.fromEntries(members) : '';
}

const WAYS = [
  { edit: byNetconf, view: async ({ session }) => (await session.getConfig('running')).data.shop },
  { edit: byRestconf, view: async ({ web }) => (await web.get(`${SHOP}?content=config`)).json['test:shop'] },
  { edit: byGnmi, view: async ({ grpc }) => (await grpc.get('/shop', { type: 'CONFIG' }))['/shop'] },
];

async function startServer() {
  const shop = await serveShop({ stock: { name: 'a' } });
  const { server, web, grpc } = shop;
  await restrictAnn(shop, [
    { path: "/test:shop/item[id='b']/box" },
    { path: '/test:shop/favourite' },
    { path: "/test:shop/item[id='a']", 'access-operations': 'delete' },
    { path: '/test:shop/size', 'access-operations': 'update' },
  ]);
  const ann = {
    session: await server.connectAs('ann'),
    web: restconf(server, { authorization: basic('ann'), version: 2 }),
    grpc: gnmi(server, { login: { username: 'ann', password: ADMIN_PASSWORD } }),
  };
  return { admin: { session: await server.connect(), web, grpc }, ann, history: shop.history };
}

it('gives the same datastore, refusals and restricted view for the same edits by each protocol', async () => {
  const servers = [await startServer(), await startServer(), await startServer()];
  const outcomes = new Set();
  for (const edit of fc.sample(edits, { seed: 8040, numRuns: sized({ quick: 150, full: 3000 }) })) {
    const results = await Promise.all(
      WAYS.map(async (way, index) => {
        const server = servers[index];
        const errors = await way.edit(server[edit.user], edit);
        const [{ tag = 'ok', appTag } = {}] = errors;
        const views = [
          plain((await way.view(server.admin)) ?? {}),
          plain((await way.view(server.ann)) ?? {}),
        ];
        return { tag, appTag, message: errors.map(({ message }) => message).join('\n'), views };
      }),
    );
    expect(results.slice(1), JSON.stringify(edit)).toEqual([results[0], results[0]]);
    outcomes
      .add(results[0].tag)
      .add(
        JSON.stringify(results[0].views[0]) === JSON.stringify(results[0].views[1])
          ? 'all seen'
          : 'some hidden',
      );
  }
  expect([...outcomes].sort()).toEqual([
    'access-denied',
    'all seen',
    'data-missing',
    'invalid-value',
    'ok',
    'operation-failed',
    'some hidden',
  ]);
  const lastCommits = await Promise.all(servers.map(async ({ history }) => (await history()).at(-1)));
  expect(lastCommits).toMatchObject(
    ['netconf', 'restconf', 'gnmi'].map((protocol) => ({ protocol, id: lastCommits[0].id })),
  );
});

it('keeps a subscriber that applies each change equal to a fresh read', async () => {
  const { admin, ann } = await startServer();
  const stream = ann.grpc.subscribe([{ path: '/shop', mode: 'ON_CHANGE' }], { encoding: 'PROTO' });
  let known = valuesIn(...(await stream.sync()));
  for (const [index, edit] of fc
    .sample(edits, { seed: 57400, numRuns: sized({ quick: 50, full: 1000 }) })
    .entries()) {
    await byRestconf(admin, edit);
    // Once this change has come, so has the edit's.
    await admin.web.send('PUT', `${SHOP}/balance`, { 'test:balance': `${index}` });
    while (known['/shop/balance']?.intVal !== `${index}`) {
      const values = await stream.values();
      const isDeleted = (path) =>
        Object.keys(values).some((top) => values[top] === null && `${path}/`.startsWith(`${top}/`));
      known = Object.fromEntries(
        Object.entries({ ...known, ...values }).filter(([path]) => !isDeleted(path)),
      );
    }
    expect(known, JSON.stringify(edit)).toEqual(await ann.grpc.get('/shop', { encoding: 'PROTO' }));
  }
});

it('carries a key of any characters from each protocol to the others', async () => {
  const { server, web, grpc } = await serveShop({ stock: {} });
  const session = await server.connect();
  const characters = fc.constantFrom(
    ...Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i)),
    ...'\t\n\r\x7f\x85é\u2028\ufeff😀',
    '%2F',
    ']]>',
  );
  const random = fc.sample(fc.string({ unit: characters, minLength: 2 }), {
    seed: 3986,
    numRuns: sized({ quick: 25, full: 1000 }),
  });
  for (const id of [
    '',
    ' ',
    '.',
    '..',
    '...',
    '192.0.2.0/24',
    '2001:db8::/32',
    'a,b',
    'a=b',
    `'"`,
    '%',
    '+',
    '?#',
    '__proto__',
    '\n a\n',
    ...random,
  ]) {
    const path = { elem: [{ name: 'shop' }, { name: 'item', key: { id } }, { name: 'weight' }] };
    const { headers } = await web.send('POST', SHOP, { 'test:item': [{ id }] });
    const location = headers.location.replace(`${web.origin}/restconf`, '');
    await grpc.set({ update: [{ path, val: { uintVal: '1' } }] });
    expect((await web.get(location)).json, JSON.stringify(id)).toEqual({
      'test:item': [{ id, weight: 1, sold: 1 }],
    });
    // What NETCONF reads of it can be written back, by NETCONF and by RESTCONF.
    const [item] = /<item>.*<\/item>/s.exec((await session.getConfig('running')).text);
    await session.edit('running', `<shop xmlns="urn:test">${item.replace('<weight>1', '<weight>2')}</shop>`);
    const { notification } = await grpc.call('Get', {
      path: [{ elem: [{ name: 'shop' }, { name: 'item' }, { name: 'weight' }] }],
      encoding: 'PROTO',
    });
    expect(notification[0].update.map((each) => [each.path.elem[1].key.id, each.val])).toEqual([
      [id, { uintVal: '2' }],
    ]);
    expect((await web.send('PUT', location, item.replace('<item>', '<item xmlns="urn:test">'))).status).toBe(
      204,
    );
    await grpc.set({ delete: [{ elem: path.elem.slice(0, 2) }] });
    expect((await web.get(SHOP)).status).toBe(404);
  }
});
