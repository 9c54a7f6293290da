// Odd paths and requests for a real server, by RESTCONF and gNMI.
import { fromJson, toBinary } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  GetRequestSchema,
  SetRequestSchema,
  SubscribeRequestSchema,
} from '../../server/gnmi/generated/gnmi_pb.js';
import { SHOP, STOCK, serveShop } from '../server/shop.js';
import { seeded } from '../support/documents/generate.js';
import { path, update } from '../support/gnmi.js';
import { JSON_TYPE, XML_TYPE } from '../support/restconf.js';
import { fuzz, NOT_OUR_WORDS, seeds } from './support/fuzz.js';
import { damaged, expression, json, mutants, mutator, xml } from './support/mutate.js';

const ITEM = JSON.stringify({ 'test:item': [{ id: 'a', weight: 2, box: { label: 'low' } }] });
const ALL = JSON.stringify({
  'test:shop': {
    ...STOCK,
    size: 7,
    rate: '1.5',
    open: [null],
    shelf: [{ aisle: 1, colour: 'test:red' }],
    extra: { 'test:a': 'b' },
  },
});
const WORDS = [
  'item',
  'shelf',
  'tag',
  'till',
  'sale',
  'restock',
  'extra',
  'id',
  '...',
  '%2F',
  '%00',
  '%C3',
  'test:shop',
];

/** After each request the server has logged no fault of its own, and still holds data that it can write. */
async function serveTarget() {
  const shop = await serveShop();
  const judge = async (isAccepted, message) => {
    expect(shop.server.logged('internal error')).toEqual([]);
    if (!isAccepted) expect(message).not.toMatch(NOT_OUR_WORDS);
    else expect((await shop.web.getXml('/ds/ietf-datastores:running')).status).toBe(200);
    shop.server.log.length = 0;
    return isAccepted;
  };
  return { ...shop, judge };
}

const sendable = (text) =>
  Buffer.from(text.slice(0, 20_000))
    .toString('latin1')
    .replace(/[^!-~\x80-\xff]/g, encodeURIComponent);

it('answers any RESTCONF path and query', async () => {
  const { web, judge } = await serveTarget();
  const urls = [
    `${SHOP}/item=a/box/label`,
    `${SHOP}/item=a?depth=2&content=all`,
    `${SHOP}?fields=item(id;box/label);name&with-defaults=trim`,
    `${SHOP}/tag=x`,
    `${SHOP}/shelf=1,test:red`,
    '/ds/ietf-datastores:operational/test:shop?with-origin&depth=3',
    '/yang/test',
  ];
  const inputs = fc.tuple(
    fc.constantFrom('GET', 'OPTIONS', 'OPTIONS'),
    fc.oneof({ weight: 9, arbitrary: mutants(urls, expression, WORDS) }, fc.constantFrom(...urls)),
  );
  await fuzz(inputs, {
    runs: 300,
    async attempt([method, url]) {
      const { status, text } = await web.send(method, sendable(url));
      expect([200, 400, 404, 405, 413]).toContain(status);
      return judge(status === 200, text);
    },
  });
});

it('answers any RESTCONF body', async () => {
  const { web, judge } = await serveTarget();
  const edits = [
    { 'edit-id': '1', operation: 'replace', target: '/item=a', value: JSON.parse(ITEM) },
    { 'edit-id': '2', operation: 'move', target: '/item=a', where: 'after', point: '/item=a' },
    { 'edit-id': '3', operation: 'remove', target: '/tag=x' },
  ];
  const requests = [
    ['PUT', SHOP, JSON_TYPE, ALL],
    ['PUT', `${SHOP}/item=a`, JSON_TYPE, ITEM],
    ['POST', SHOP, JSON_TYPE, ITEM],
    ['PATCH', '/data', JSON_TYPE, `{"ietf-restconf:data": ${ALL}}`],
    ['POST', '/operations/test:ping', JSON_TYPE, '{"test:input": {"count": 1}}'],
    [
      'PATCH',
      SHOP,
      'application/yang-patch+json',
      JSON.stringify({ 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', comment: 'c', edit: edits } }),
    ],
    [
      'PUT',
      `${SHOP}/item=a`,
      XML_TYPE,
      '<item xmlns="urn:test"><id>a</id><weight>2</weight><box><label>low</label></box></item>',
    ],
    ['PUT', `${SHOP}/name`, XML_TYPE, '<name xmlns="urn:test">a</name>'],
    [
      'PATCH',
      SHOP,
      'application/yang-patch+xml',
      '<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch"><patch-id>p</patch-id><edit><edit-id>1</edit-id><operation>merge</operation><target>/item=b</target><value><item xmlns="urn:test"><weight>1</weight></item></value></edit></yang-patch>',
    ],
  ];
  const bodies = requests.map((request) => request[3]);
  const mutate = {
    json: mutator(bodies.slice(0, 6), json, WORDS),
    xml: mutator(bodies.slice(6), xml, WORDS),
  };
  await fuzz(fc.tuple(fc.constantFrom(...requests), seeds), {
    runs: 300,
    async attempt([[method, url, type, body], seed]) {
      const { status, text } = await web.send(method, url, mutate[type.split('+')[1]](body, seeded(seed)), {
        'content-type': type,
      });
      expect(status).toBeLessThan(500);
      return judge(status < 300, text);
    },
  });
});

const PATHS = [
  '/shop/item[id=a]/box',
  '/shop/item[id=*]/weight',
  '/test:shop/shelf[aisle=1][colour=red]',
  'test:/shop/*/box',
  '/shop/.../label',
  '/shop/tag',
  '/shop',
];

it('answers any gNMI path and value', async () => {
  const { grpc, judge } = await serveTarget();
  const texts = fc
    .oneof(mutants(PATHS, expression, WORDS), fc.constantFrom(...PATHS))
    .map((text) => Buffer.from(text.slice(0, 2000)).toString());
  const values = mutants([ITEM, ALL, '{"label": "a"}', '["a", "b"]'], json, WORDS).map((text) => ({
    jsonVal: Buffer.from(text).toString('base64'),
  }));
  await fuzz(
    fc.tuple(
      fc.constantFrom('get', 'delete', 'update', 'replace'),
      texts,
      values,
      fc.constantFrom('JSON', 'PROTO'),
    ),
    {
      runs: 300,
      async attempt([kind, text, val, encoding]) {
        const at = path(text);
        const { code, message } = await (kind === 'get'
          ? grpc.call('Get', { path: [at], encoding })
          : grpc.set({ [kind]: [kind === 'delete' ? at : { path: at, val }] }));
        return judge(code === 'OK', message);
      },
    },
  );
});

it('answers any gNMI message', async () => {
  const { grpc, judge } = await serveTarget();
  const samples = [
    [
      'Get',
      GetRequestSchema,
      {
        prefix: { target: 'router-1' },
        path: [path('/shop')],
        type: 'CONFIG',
        extension: [{ depth: { level: 2 } }],
      },
    ],
    [
      'Set',
      SetRequestSchema,
      {
        delete: [path('/shop/item[id=c]')],
        update: [
          update('/shop/name', 'a long enough name'),
          { path: path('/shop/rate'), val: { doubleVal: 1.5 } },
        ],
      },
    ],
    [
      'Subscribe',
      SubscribeRequestSchema,
      {
        subscribe: {
          prefix: { target: 'router-1' },
          subscription: [{ path: path('/shop'), mode: 'SAMPLE', sampleInterval: '1000000000' }],
        },
      },
    ],
  ].map(([name, schema, message]) => [name, Buffer.from(toBinary(schema, fromJson(schema, message)))]);
  const subscribe = async (bytes) => {
    const { stream, next, ended } = grpc.open();
    stream.end(bytes);
    const response = await next();
    stream.cancel();
    return response ? { code: 'OK' } : ended;
  };
  await fuzz(fc.tuple(fc.constantFrom(...samples), seeds), {
    runs: 300,
    async attempt([[name, sample], seed]) {
      const bytes = damaged(sample, seeded(seed));
      const { code, message } = await (name === 'Subscribe' ? subscribe(bytes) : grpc.call(name, bytes));
      expect(code).not.toMatch(/INTERNAL|UNKNOWN/);
      return judge(code === 'OK', message);
    },
  });
});
