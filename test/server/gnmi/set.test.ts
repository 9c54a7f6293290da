import { describe, expect, it, vi } from 'vitest';
import { routingApplications } from '../../../app/index.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { gnmi, jsonValue, path, update } from '../../support/gnmi.js';
import { serve } from '../../support/server.js';
import { restrictAnn, STOCK, serveShop } from '../shop.js';

describe('Set', () => {
  it('deletes, then replaces, then updates, as one commit', async () => {
    const { grpc, stored, history } = await serveShop();
    const request = {
      prefix: { target: 'r1', ...path('/shop') },
      update: [update('/favourite', 'c'), update('/item[id=c]/weight', 3), update('/item[id=c]/weight', 4)],
      replace: [update('/item[id=a]', { weight: 2 })],
      delete: [path('/item[id=b]'), path('/item[id=z]/weight'), path('/name')],
    };
    const { response, prefix } = await grpc.set(request, { 'signalbox-comment-bin': Buffer.from('Café') });
    expect(response.map(({ op }) => op).join(' ')).toBe('DELETE DELETE DELETE REPLACE UPDATE UPDATE UPDATE');
    expect(prefix.target).toBe('r1');
    expect(await stored()).toEqual({
      favourite: 'c',
      tag: ['x', 'y'],
      item: [
        { id: 'a', weight: 2 },
        { id: 'c', weight: 4 },
      ],
    });
    expect((await history()).slice(1)).toMatchObject([{ protocol: 'gnmi', user: 'admin', comment: 'Café' }]);
    expect((await grpc.set({})).code).toBe('OK');
  });

  it('takes typed scalars, and JSON as clients spell it', async () => {
    const { grpc, stored } = await serveShop();
    const raw = (text) => ({ jsonVal: Buffer.from(text).toString('base64') });
    for (const [name, val, expected] of [
      ['name', { stringVal: '5' }, '5'],
      ['name', raw('"str"'), 'str'],
      ['name', jsonValue({ 'test:name': 'wrapped' }), 'wrapped'],
      ['size', { uintVal: '7' }, 7],
      ['size', { stringVal: '8' }, 8],
      ['balance', { intVal: '-9223372036854775808' }, '-9223372036854775808'],
      ['balance', raw('9223372036854775807'), '9223372036854775807'],
      ['balance', raw('5'), '5'],
      ['rate', { doubleVal: 1e-7 }, '0.0000001'],
      ['rate', { floatVal: 0.1 }, '0.1'],
      ['rate', { decimalVal: { digits: '-5', precision: 2 } }, '-0.05'],
      ['logo', { bytesVal: 'AP8=' }, 'AP8='],
      ['open', { boolVal: true }, [null]],
      ['colour', { stringVal: 'red' }, 'test:red'],
      ['queue', { leaflistVal: { element: [{ stringVal: 'b' }, { stringVal: 'a' }] } }, ['b', 'a']],
      ['queue', raw('["c", "a", "b"]'), ['c', 'a', 'b']],
      ['queue', raw('[]'), undefined],
      ['shelf', raw('[{"aisle": "1", "colour": "red"}]'), [{ aisle: 1, colour: 'test:red' }]],
      ['item', raw('{"item": [{"id": "c"}, {"id": "a"}]}'), [{ id: 'c' }, { id: 'a' }]],
      ['extra', raw('{"test:any": "thing"}'), { 'test:any': 'thing' }],
    ]) {
      expect(await grpc.set({ replace: [{ path: path(`/shop/${name}`), val }] })).toMatchObject({
        code: 'OK',
      });
      expect((await stored())[name], JSON.stringify(val)).toEqual(expected);
    }
  });

  it('refuses all of a request that has a fault', async () => {
    const { grpc, stored } = await serveShop();
    const typed = (name, val) => ({ path: path(`/shop/${name}`), val });
    for (const [request, code, words] of [
      [{ update: [update('/shop/size', 300)] }, 'INVALID_ARGUMENT', '300'],
      [{ update: [update('/shop/size', 13)] }, 'FAILED_PRECONDITION', 'Unlucky.'],
      [{ update: [update('/shop/sise', 1)] }, 'NOT_FOUND', 'Did you mean "size"?'],
      [{ delete: [path('/shop/sise')] }, 'NOT_FOUND', 'Did you mean "size"?'],
      [{ update: [update('/shop', { sise: 1 })] }, 'INVALID_ARGUMENT', 'sise'],
      [{ update: [update('/shop/item[id=*]/weight', 1)] }, 'INVALID_ARGUMENT', 'wildcard'],
      [{ replace: [update('/shop/item[id=*]', { id: 'c' })] }, 'INVALID_ARGUMENT', 'wildcard'],
      [{ update: [update('/shop/shelf[aisle=1]', { colour: 'red' })] }, 'INVALID_ARGUMENT', 'lacks a key'],
      [{ update: [update('/shop/item[id=a]', { id: 'z' })] }, 'INVALID_ARGUMENT', 'A key cannot be changed.'],
      [{ update: [update('/shop/item[id=a]/id', 'z')] }, 'INVALID_ARGUMENT', 'is a key'],
      [{ replace: [update('/shop/item[id=a]', {})] }, 'INVALID_ARGUMENT', 'empty object'],
      [{ replace: [update('/shop/item', [{ id: 'c' }, { id: 'c' }])] }, 'INVALID_ARGUMENT', 'twice'],
      [{ replace: [update('/shop/name', null)] }, 'INVALID_ARGUMENT', 'null'],
      [{ replace: [typed('name', {})] }, 'INVALID_ARGUMENT', 'no value'],
      [{ update: [typed('open', { boolVal: false })] }, 'INVALID_ARGUMENT', 'open'],
      [{ update: [typed('rate', { doubleVal: 1e-30 })] }, 'INVALID_ARGUMENT', 'rate'],
      [{ update: [typed('name', { bytesVal: 'AP8=' })] }, 'UNIMPLEMENTED', 'binary'],
      [{ update: [typed('name', { asciiVal: 'a' })] }, 'UNIMPLEMENTED', 'ascii_val'],
      [{ update: [update('/shop/till', { reads: 1 })] }, 'INVALID_ARGUMENT', 'state'],
      [{ delete: [path('/shop/till')] }, 'INVALID_ARGUMENT', 'state'],
      [{ unionReplace: [update('/shop', {})] }, 'UNIMPLEMENTED', 'union_replace'],
      [{ extension: [{ masterArbitration: {} }] }, 'UNIMPLEMENTED', 'master_arbitration'],
    ])
      expect(
        await grpc.set({ delete: [path('/shop/tag')], ...request }),
        JSON.stringify(request),
      ).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(await stored()).toEqual(STOCK);
  });

  it('cuts a long list of errors to what clients take', async () => {
    const { grpc } = await serveShop();
    const { message } = await grpc.set({
      update: [
        update(
          '/shop/item',
          Array.from({ length: 200 }, (_, i) => ({ id: `é${i}`, weight: 300 })),
        ),
      ],
    });
    expect(message).toMatch(/^Invalid value at item "é0".*\nAnd \d+ more errors\.$/s);
    expect(encodeURI(message).length).toBeLessThan(3100);
  });

  it('deletes by wildcards what the user can see', async () => {
    const shelf = [1, 2].map((aisle) => ({ aisle, colour: 'test:red' }));
    const shop = await serveShop({ stock: { ...STOCK, shelf } });
    await restrictAnn(shop, [
      { path: "/test:shop/item[id='b']" },
      { path: '/test:shop/item/weight', 'access-operations': 'read' },
      { path: '/test:shop/name' },
    ]);
    const ann = gnmi(shop.server, { login: { username: 'ann', password: ADMIN_PASSWORD } });
    await ann.set({
      delete: [path('/shop/shelf[aisle=1]'), path('/shop/item[id=*]/*'), path('test:/*/name')],
    });
    expect(await shop.stored()).toEqual({
      ...STOCK,
      item: [{ id: 'a', weight: 1 }, { id: 'b' }],
      shelf: [shelf[1]],
    });
    await ann.set({ delete: [path('/shop/item')] });
    expect((await shop.stored()).item).toEqual([{ id: 'b' }]);
    expect((await ann.set({ replace: [update('/shop/item', [])] })).code).toBe('PERMISSION_DENIED');
  });
});

describe('origins', () => {
  const POLICY = 'routing-policy/policy-definitions/policy-definition';

  it('choose between top-level nodes of one name, and bound a replace or a delete of the root', async () => {
    const grpc = gnmi(await serve({ applications: routingApplications(), gnmiPort: 0 }));
    const names = async (text) => Object.values(await grpc.get(`${text}/name`, { type: 'CONFIG' }));
    const roots = async (origin = '') => Object.keys((await grpc.get(`${origin}/`, { type: 'CONFIG' }))['/']);
    // OpenConfig's copy of the key comes with the path.
    expect(
      await grpc.set({
        update: [update(`/${POLICY}[name=oc]`, {}), update(`ietf-routing-policy:/${POLICY}[name=ietf]`, {})],
      }),
    ).toMatchObject({ code: 'OK' });
    for (const start of [
      '/',
      'openconfig:/',
      'openconfig-routing-policy:/',
      'rfc7951:/openconfig-routing-policy:',
    ])
      expect(await names(start + POLICY), start).toEqual(['oc']);
    expect(await names(`/ietf-routing-policy:${POLICY}`)).toEqual(['ietf']);
    expect(Object.keys(await grpc.get(`/.../${POLICY}/name`, { type: 'CONFIG' })).sort()).toEqual([
      `/ietf-routing-policy:${POLICY}[name=ietf]/name`,
      `/${POLICY}[name=oc]/name`,
    ]);
    expect(await grpc.get(`rfc7951:/${POLICY}`)).toBe('INVALID_ARGUMENT');
    expect(await grpc.get(`/${POLICY}[name=oc]/state/name`, { type: 'STATE' })).toEqual({
      [`/${POLICY}[name=oc]/state/name`]: 'oc',
    });
    expect(await grpc.get(`/${POLICY}[name=oc]/state/name`, { type: 'OPERATIONAL' })).toBe('NOT_FOUND');
    expect(await roots('openconfig:')).toEqual(['openconfig-routing-policy:routing-policy']);

    expect(
      (await grpc.set({ replace: [update('/', { 'ietf-routing-policy:routing-policy': {} })] })).message,
    ).toContain('rfc7951');
    await grpc.set({
      replace: [
        update('/', {
          'routing-policy': { 'policy-definitions': { 'policy-definition': [{ name: 'new' }] } },
        }),
      ],
    });
    expect([await names(`/${POLICY}`), await names(`ietf-routing-policy:/${POLICY}`)]).toEqual([
      ['new'],
      ['ietf'],
    ]);
    await grpc.set({ delete: [{}] });
    expect(await roots()).toEqual(['ietf-routing-policy:routing-policy']);
    await grpc.set({ delete: [path('rfc7951:/')] });
    expect(await roots()).toEqual([]);
  });
});

describe('the commit-confirmed extension', () => {
  const commit = (action, id = 'c1') => ({ extension: [{ commit: { id, ...action } }] });
  const rename = { update: [update('/shop/name', 'new')] };

  it('keeps others out until the commit is confirmed, and then saves it', async () => {
    const { server, web, grpc, stored } = await serveShop({ boot: 'startup' });
    const codeOf = async (request) => (await grpc.set(request)).code;
    const saved = async () => (await web.get('/ds/ietf-datastores:startup/test:shop/name')).json['test:name'];
    const session = await server.connect();
    await session.edit('candidate', '<shop xmlns="urn:test"><size>1</size></shop>');
    expect(await codeOf(commit({ confirm: {} }))).toBe('FAILED_PRECONDITION');
    expect(await codeOf({ ...rename, ...commit({ commit: {} }, '') })).toBe('INVALID_ARGUMENT');
    expect(await codeOf({ ...rename, ...commit({ commit: {} }) })).toBe('OK');
    expect(await codeOf(rename)).toBe('FAILED_PRECONDITION');
    expect(await codeOf({ ...rename, ...commit({ commit: {} }, 'c2') })).toBe('FAILED_PRECONDITION');
    expect(await codeOf(commit({ confirm: {} }, 'c2'))).toBe('INVALID_ARGUMENT');
    expect(await codeOf({ ...rename, ...commit({ confirm: {} }) })).toBe('INVALID_ARGUMENT');
    expect(await codeOf(commit({ setRollbackDuration: {} }))).toBe('INVALID_ARGUMENT');
    expect(await saved()).toBe('corner');
    expect(await codeOf(commit({ confirm: {} }))).toBe('OK');
    expect([await saved(), await stored()]).toEqual(['new', { ...STOCK, name: 'new' }]);
    expect((await session.getConfig('candidate')).data.shop).toMatchObject({ name: 'new', size: '1' });
  });

  it.each([
    ['is cancelled', { cancel: {} }],
    ['runs out of its new time', { setRollbackDuration: { rollbackDuration: '0.01s' } }],
  ])('undoes a commit that %s', async (_, action) => {
    const { grpc, stored, history } = await serveShop();
    await grpc.set({ ...rename, ...commit({ commit: { rollbackDuration: '3600s' } }) });
    expect((await stored()).name).toBe('new');
    expect((await grpc.set(commit(action))).code).toBe('OK');
    await vi.waitFor(async () => expect(await stored()).toEqual(STOCK), 60_000);
    expect((await history()).map(({ operation }) => operation)).toEqual(['edit', 'edit', 'revert']);
  });
});
