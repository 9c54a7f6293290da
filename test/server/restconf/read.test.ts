import { describe, expect, it } from 'vitest';
import { basic, JSON_TYPE, outcomeOf, restconf, XML_TYPE } from '../../support/restconf.js';
import { restrictAnn, SHOP, STOCK, serveShop } from '../shop.js';

describe.each([
  ['HTTP/1.1 over TLS', { version: 1 }],
  ['HTTP/2 over TLS', { version: 2 }],
  ['plain HTTP/1.1', { version: 1, plain: true }],
  ['plain HTTP/2', { version: 2, plain: true }],
])('%s', (_, options) => {
  it('writes, and streams a long reply, of which HEAD gives the head', async () => {
    const web = restconf((await serveShop()).server, options);
    const item = Array.from({ length: 3000 }, (_, i) => ({ id: `é${i}` }));
    expect(await outcomeOf(web.send('PUT', SHOP, { 'test:shop': { item } }))).toBe('204');
    const [got, head] = [await web.get(SHOP), await web.send('HEAD', SHOP)];
    expect(got.json).toEqual({ 'test:shop': { item } });
    expect(got.headers['content-length']).toBeUndefined();
    expect(head).toMatchObject({
      status: 200,
      text: '',
      headers: { etag: got.headers.etag, 'content-type': JSON_TYPE },
    });
    expect(await outcomeOf(web.get(`${SHOP}/item=none`))).toBe('404 invalid-value');
  });
});

describe('discovery', () => {
  it('finds the root without a login, and then the API resource', async () => {
    const { server, web } = await serveShop();
    const stranger = restconf(server, { authorization: null });
    expect((await stranger.get('//.well-known/host-meta')).text).toContain(
      '<Link rel="restconf" href="/restconf"/>',
    );
    expect(JSON.parse((await stranger.get('//.well-known/host-meta.json')).text).links).toEqual([
      { rel: 'restconf', href: '/restconf' },
    ]);
    expect((await web.get('')).json).toEqual({
      'ietf-restconf:restconf': { data: {}, operations: {}, 'yang-library-version': '2019-01-04' },
    });
    expect((await web.get('?depth=1')).json).toEqual({ 'ietf-restconf:restconf': {} });
    expect((await web.get('?fields=data')).json).toEqual({ 'ietf-restconf:restconf': { data: {} } });
    expect((await web.getXml('/yang-library-version')).text).toBe(
      '<yang-library-version xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">2019-01-04</yang-library-version>\n',
    );
    const operations = (await web.get('/operations')).json['ietf-restconf:operations'];
    expect(operations['test:ping']).toEqual([null]);
    expect(operations).not.toHaveProperty('ietf-netconf:lock');
    expect((await web.getXml('/operations')).text).toContain('  <ping xmlns="urn:test"/>\n');
  });

  it('gives URLs of modules and streams with the origin that the client used', async () => {
    const { server, web } = await serveShop();
    const url = (await web.get('/data/ietf-yang-library:modules-state/module=test,/schema')).json[
      'ietf-yang-library:schema'
    ];
    expect(url).toBe(`${web.origin}/restconf/yang/test`);
    expect(await web.get('/yang/test')).toMatchObject({
      text: expect.stringContaining('container shop'),
      headers: { 'content-type': 'application/yang' },
    });
    expect((await web.get('/yang/ietf-origin@2018-02-14')).text).toContain('module ietf-origin');
    expect(await outcomeOf(web.get('/yang/ietf-origin@2000-01-01'))).toBe('404 invalid-value');
    const all = (await web.get('/data', { host: 'localhost:8080' })).text;
    expect(all).toContain('"http://localhost:8080/restconf/streams/NETCONF/json"');
    expect(all).toContain('"http://localhost:8080/restconf/yang/ietf-origin@2018-02-14"');
    expect(all).toContain('urn:ietf:params:restconf:capability:yang-patch:1.0');
    expect(all).not.toContain(`:${server.httpsPort}/`);
  });

  it('says in OPTIONS, and in a 405, which methods a resource takes', async () => {
    const { web } = await serveShop();
    expect((await web.send('OPTIONS', SHOP)).headers).toMatchObject({
      allow: 'OPTIONS, GET, HEAD, POST, PUT, PATCH, DELETE',
      'accept-patch': expect.stringContaining('application/yang-patch+xml'),
    });
    for (const [method, path, allow] of [
      ['DELETE', '/data', 'OPTIONS, GET, HEAD, POST, PUT, PATCH'],
      ['DELETE', `${SHOP}/item`, 'OPTIONS, GET, HEAD'],
      ['DELETE', `${SHOP}/till`, 'OPTIONS, GET, HEAD'],
      ['DELETE', '/ds/ietf-datastores:intended/test:shop', 'OPTIONS, GET, HEAD'],
      ['GET', '/operations/test:ping', 'OPTIONS, POST'],
    ])
      expect(await web.send(method, path), path).toMatchObject({
        status: 405,
        headers: { allow },
        errors: [{ tag: 'operation-not-supported' }],
      });
  });
});

describe('GET', () => {
  it('starts the reply at the target, and gives an entry as an array of one', async () => {
    const { web } = await serveShop();
    const a = { id: 'a', weight: 1, box: { label: 'top' }, sold: 1 };
    for (const [path, json] of Object.entries({
      '/item=a': { 'test:item': [a] },
      '/item': { 'test:item': [a, { id: 'b' }] },
      '/item=a/id': { 'test:id': 'a' },
      '/item=a/box/': { 'test:box': { label: 'top' } },
      '/tag=y': { 'test:tag': ['y'] },
      '/tag': { 'test:tag': ['x', 'y'] },
      '/size': { 'test:size': 5 },
      '?content=config': { 'test:shop': STOCK },
      '?content=nonconfig': { 'test:shop': { item: [{ id: 'a', sold: 1 }] } },
      '/item=b?content=nonconfig': { 'test:item': [{ id: 'b' }] },
      '?depth=1': { 'test:shop': {} },
      '/item=a?depth=2': { 'test:item': [{ ...a, box: {} }] },
      '?fields=item(box/label;sold);name': {
        'test:shop': { name: 'corner', item: [{ id: 'a', box: { label: 'top' }, sold: 1 }] },
      },
      '/item=b?fields=weight': { 'test:item': [{ id: 'b' }] },
      '?fields=size&with-defaults=report-all-tagged': {
        'test:shop': { size: 5, '@size': { 'ietf-netconf-with-defaults:default': true } },
      },
    }))
      expect((await web.get(SHOP + path)).json, path).toEqual(json);
    expect((await web.getXml(`${SHOP}/item=b`)).text).toBe(
      '<item xmlns="urn:test">\n  <id>b</id>\n</item>\n',
    );
  });

  it('wraps a datastore, which is the first level of its depth', async () => {
    const { web } = await serveShop();
    const running = '/ds/ietf-datastores:running';
    expect((await web.get(running)).json).toEqual({ 'ietf-restconf:data': { 'test:shop': STOCK } });
    expect((await web.get(`${running}?depth=1`)).json).toEqual({ 'ietf-restconf:data': {} });
    expect((await web.get(`${running}?depth=2`)).json).toEqual({ 'ietf-restconf:data': { 'test:shop': {} } });
    expect((await web.getXml('/data?fields=test:shop/name')).text).toBe(
      '<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">\n  <shop xmlns="urn:test">\n    <name>corner</name>\n  </shop>\n</data>\n',
    );
  });

  it('gives the origin that a target has from its ancestors', async () => {
    const { web } = await serveShop();
    const read = async (path) =>
      (await web.get(`/ds/ietf-datastores:operational/test:shop/${path}?with-origin`)).json;
    expect(await read('item=b')).toEqual({
      'test:item': [{ '@': { 'ietf-origin:origin': 'ietf-origin:intended' }, id: 'b' }],
    });
    expect(await read('size')).toEqual({
      'test:size': 5,
      '@test:size': { 'ietf-origin:origin': 'ietf-origin:default' },
    });
  });

  it('refuses what it cannot answer, and names the cause', async () => {
    const { web } = await serveShop();
    for (const [path, status, words] of [
      [`${SHOP}/item=z`, 404, 'item "z" does not exist'],
      [`${SHOP}/item=z?fields=weight`, 404, 'does not exist'],
      [`${SHOP}/alarm`, 404, 'does not exist'],
      ['/ds/ietf-datastores:running/test:shop/size', 404, 'does not exist'],
      ['/ds/ietf-datastores:startup', 404, 'ietf-datastores:running'],
      [`${SHOP}/iten=a`, 400, 'Did you mean "item"?'],
      [`${SHOP}/item/weight`, 400, 'item=KEY'],
      [`${SHOP}/item=a,b`, 400, '%2C'],
      [`${SHOP}/shelf=300,red`, 400, '300'],
      [`${SHOP}/item=%zz`, 400, '%25'],
      [`${SHOP}/../x`, 400, 'Unknown node ".."'],
      [`${SHOP}?depth=0`, 400, 'from 1 to 65535'],
      [`${SHOP}?depth=1&depth=2`, 400, 'twice'],
      [`${SHOP}?depth=2?content=nonconfig`, 400, 'a second "?"'],
      [`${SHOP}?feilds=name`, 400, 'Did you mean "fields"?'],
      [`${SHOP}?fields=item(weight`, 400, '")"'],
      [`${SHOP}?with-origin`, 400, 'with-origin'],
      ['//', 404, '/restconf'],
    ])
      expect(await web.get(path), path).toMatchObject({
        status,
        errors: [{ message: expect.stringContaining(words) }],
      });
    expect(await web.getXml(`${SHOP}/item`)).toMatchObject({
      status: 400,
      text: expect.stringContaining('<error-tag>invalid-value</error-tag>'),
    });
  });

  it('chooses its format by Accept alone, whatever Content-Type a request without a body has', async () => {
    const { web } = await serveShop();
    for (const [accept, type] of [
      [undefined, JSON_TYPE],
      ['*/*', JSON_TYPE],
      [XML_TYPE, XML_TYPE],
      [`${JSON_TYPE};q=0.5, application/*`, XML_TYPE],
    ])
      expect((await web.get(SHOP, { accept, 'content-type': JSON_TYPE })).headers['content-type']).toBe(type);
    expect(await outcomeOf(web.get(SHOP, { accept: 'text/html' }))).toBe('406 invalid-value');
    expect(
      await outcomeOf(web.send('DELETE', `${SHOP}/name`, undefined, { 'content-type': 'text/plain' })),
    ).toBe('204');
  });

  it('answers 304 only for what holds no state', async () => {
    const { web } = await serveShop();
    const { headers } = await web.get(SHOP);
    const status = async (path, more) => (await web.get(path, more)).status;
    expect(await status(`${SHOP}?content=config`, { 'if-none-match': headers.etag })).toBe(304);
    expect(await status(`${SHOP}/name`, { 'if-modified-since': headers['last-modified'] })).toBe(304);
    expect(await status(SHOP, { 'if-none-match': headers.etag })).toBe(200);
    expect(await status(`${SHOP}/name`, { 'if-none-match': headers.etag, accept: XML_TYPE })).toBe(200);
    await web.send('DELETE', `${SHOP}/item=b`);
    expect(await status(`${SHOP}/name`, { 'if-none-match': headers.etag })).toBe(200);
    expect(await status(`${SHOP}/name`, { 'if-match': headers.etag })).toBe(412);
  });

  it('answers for hidden data as for none', async () => {
    const shop = await serveShop();
    await restrictAnn(shop, [{ path: "/test:shop/item[id='a']" }, { path: "/test:shop/item[id='z']" }]);
    const ann = restconf(shop.server, { authorization: basic('ann') });
    expect((await ann.get(`${SHOP}/item`)).json).toEqual({ 'test:item': [{ id: 'b' }] });
    for (const [method, body] of [
      ['GET'],
      ['DELETE'],
      ['PATCH', { 'test:item': [{ weight: 7 }] }],
      ['PUT', { 'test:item': [{ weight: 7 }] }],
    ]) {
      const [hidden, absent] = [
        await ann.send(method, `${SHOP}/item=a`, body),
        await ann.send(method, `${SHOP}/item=z`, body),
      ];
      expect([hidden.status, hidden.text.replace(/(["'])a(\\?["'])/g, '$1z$2')], method).toEqual([
        method === 'GET' ? 404 : 403,
        absent.text,
      ]);
    }
  });
});
