import { describe, expect, it } from 'vitest';
import { basic, outcomeOf, restconf } from '../../support/restconf.js';
import { restrictAnn, SHOP, STOCK, serveShop } from '../shop.js';

const idsIn = ({ item }) => item.map(({ id }) => id).join('');

describe('POST', () => {
  it('creates a child, and says where it is', async () => {
    const { web } = await serveShop();
    const { status, headers } = await web.send(
      'POST',
      SHOP,
      '<shelf xmlns="urn:test"><aisle>7</aisle><colour>red</colour></shelf>',
    );
    expect([status, headers.location]).toEqual([201, `${web.origin}/restconf${SHOP}/shelf=7,test%3Ared`]);
    expect((await web.get(`${SHOP}/shelf=07,red`)).json).toEqual({
      'test:shelf': [{ aisle: 7, colour: 'test:red' }],
    });
    expect(await outcomeOf(web.send('POST', SHOP, { 'test:tag': ['z'] }))).toBe('201');
    expect(await outcomeOf(web.send('POST', `${SHOP}/item=b/box`, { 'test:label': 'low' }))).toBe('201');
    expect(await outcomeOf(web.send('POST', `${SHOP}/item=z`, { 'test:weight': 1 }))).toBe(
      '404 invalid-value',
    );
    expect(await outcomeOf(web.send('POST', SHOP, { 'test:item': [{ id: 'c' }, { id: 'd' }] }))).toBe(
      '400 invalid-value',
    );
  });

  it('creates the target itself if that is the body, and names PATCH if it exists', async () => {
    const { web, stored } = await serveShop();
    const post = () => web.send('POST', `${SHOP}/item=c`, { 'test:item': [{ id: 'c', weight: 3 }] });
    expect(await outcomeOf(post())).toBe('201');
    expect(await post()).toMatchObject({
      status: 409,
      errors: [
        {
          tag: 'data-exists',
          path: "/test:shop/item[id='c']",
          message: expect.stringMatching(/^item "c" .*exists already.*PATCH/),
        },
      ],
    });
    expect((await stored()).item[2]).toEqual({ id: 'c', weight: 3 });
  });
});

describe('PUT, PATCH and DELETE', () => {
  it('replace, merge and delete', async () => {
    const { web, stored } = await serveShop();
    for (const [method, path, body, outcome] of [
      ['PUT', '/item=a', { 'test:item': [{ id: 'a', weight: 2 }] }, '204'],
      ['PUT', '/item=c', { 'test:item': { weight: 3 } }, '201'],
      ['PATCH', '/item=c', '<item xmlns="urn:test"><box><label>low</label></box></item>', '204'],
      ['PATCH', '/name', { 'test:name': '' }, '204'],
      ['PUT', '/alarm', { 'test:alarm': {} }, '201'],
      ['PUT', '/tag=z', { 'test:tag': ['z'] }, '201'],
      ['PATCH', '/size', '<size xmlns="urn:test">6</size>', '204'],
      [
        'PATCH',
        '',
        { 'test:shop': { size: 5, '@size': { 'ietf-netconf-with-defaults:default': true } } },
        '204',
      ],
      ['DELETE', '/tag=x', undefined, '204'],
      ['DELETE', '/item=b', undefined, '204'],
    ])
      expect(await outcomeOf(web.send(method, SHOP + path, body)), `${method} ${path}`).toBe(outcome);
    expect(await stored()).toEqual({
      name: '',
      tag: ['y', 'z'],
      alarm: {},
      item: [
        { id: 'a', weight: 2 },
        { id: 'c', weight: 3, box: { label: 'low' } },
      ],
    });
  });

  it('refuse a request that is at fault, and change nothing', async () => {
    const { web, stored, history } = await serveShop();
    for (const [method, path, body, outcome, headers] of [
      ['PATCH', '/item=z', { 'test:item': [{ id: 'z' }] }, '404 invalid-value'],
      ['PUT', '/item=z/weight', { 'test:weight': 1 }, '404 invalid-value'],
      ['DELETE', '/item=z', undefined, '404 invalid-value'],
      ['DELETE', '/size', undefined, '404 invalid-value'],
      ['DELETE', '/', undefined, '400 invalid-value'],
      ['DELETE', '', { 'test:shop': { name: 'corner' } }, '400 invalid-value'],
      ['DELETE', '/item=a/id', undefined, '400 invalid-value'],
      ['PUT', '/item=a/id', { 'test:id': 'z' }, '400 invalid-value'],
      ['PUT', '/item=a', { 'test:item': [{ id: 'z' }] }, '400 invalid-value'],
      ['PUT', '/tag=x', { 'test:tag': ['z'] }, '400 invalid-value'],
      ['PUT', '/item=a', { 'test:shelf': [{}] }, '400 unknown-element'],
      ['PUT', '/item=a', { 'test:item': [{}], 'test:name': 'lost' }, '400 malformed-message'],
      ['PUT', '/name', { 'test:name': 'a', 'test:size': 1 }, '400 invalid-value'],
      ['PUT', '/item=a', '<item xmlns="urn:test"><weight>heavy</weight></item>', '400 invalid-value'],
      [
        'PATCH',
        '',
        { 'test:shop': { item: [{ id: 'a', '@': { 'ietf-netconf:operation': 'delete' } }] } },
        '400 unknown-attribute',
      ],
      ['PATCH', '', { 'test:shop': { item: [{ id: 'a', sold: 1 }] } }, '400 invalid-value'],
      ['PUT', '', undefined, '400 invalid-value'],
      ['PUT', '', '{"test:shop": {', '400 malformed-message'],
      ['PUT', '/name', Buffer.from('{"test:name": "\xe9"}', 'latin1'), '400 malformed-message'],
      ['PUT', '/size', { 'test:size': 13 }, '412 operation-failed'],
      ['PUT', '/favourite', { 'test:favourite': 'z' }, '409 data-missing'],
      ['PUT', '/name?depth=1', { 'test:name': 'a' }, '400 invalid-value'],
      ['PUT', '/name', { 'test:name': 'a' }, '415 invalid-value', { 'content-encoding': 'gzip' }],
    ])
      expect(
        await outcomeOf(web.send(method, SHOP + path, body, { accept: 'application/json', ...headers })),
        `${method} ${path} ${JSON.stringify(body)}`,
      ).toBe(outcome);
    expect([await stored(), (await history()).length]).toEqual([STOCK, 1]);
  });

  it("name the right type for a form's body, and answer in the format of the body", async () => {
    const { web } = await serveShop();
    expect(
      await web.send(
        'PUT',
        `${SHOP}/name`,
        { 'test:name': 'a' },
        { 'content-type': 'application/x-www-form-urlencoded' },
      ),
    ).toMatchObject({
      status: 415,
      errors: [{ message: expect.stringContaining('application/yang-data+json') }],
    });
    expect((await web.send('PUT', `${SHOP}/size`, '<size xmlns="urn:test">13</size>')).text).toContain(
      '<error-path xmlns:t="urn:test">/t:shop/t:size</error-path>',
    );
  });

  it('place an entry by insert and point', async () => {
    const { web, stored } = await serveShop();
    const put = (id, query) =>
      outcomeOf(web.send('PUT', `${SHOP}/item=${id}?${query}`, { 'test:item': [{ id }] }));
    await web.send('POST', `${SHOP}?insert=first`, { 'test:item': [{ id: 'c' }] });
    await put('d', `insert=after&point=${encodeURIComponent('/test:shop/item=c')}`);
    await put('b', 'insert=before&point=/test:shop/item=a');
    await put('c', '');
    expect(idsIn(await stored())).toBe('cdba');
    expect(await put('e', 'insert=after')).toBe('400 invalid-value');
    expect(await put('e', 'insert=after&point=/test:shop/tag=x')).toBe('400 invalid-value');
    expect(await put('e', 'insert=after&point=/test:shop/item=z')).toBe('400 bad-attribute');
    expect(await outcomeOf(web.send('POST', `${SHOP}?insert=first`, { 'test:tag': ['z'] }))).toBe(
      '400 invalid-value',
    );
  });

  it('merge into and replace a whole datastore', async () => {
    const { web, stored } = await serveShop();
    await web.send(
      'PATCH',
      '/data',
      '<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"><shop xmlns="urn:test"><size>1</size></shop></data>',
    );
    expect(await stored()).toEqual({ ...STOCK, size: 1 });
    expect(await outcomeOf(web.send('PUT', '/data', {}))).toBe('400 invalid-value');
    await web.send('PUT', '/data', { 'ietf-restconf:data': { 'test:shop': { size: 2 } } });
    expect(await stored()).toEqual({ size: 2 });
  });
});

describe('preconditions', () => {
  it('let only one of two writers with the same entity tag through', async () => {
    const { server, web } = await serveShop();
    const { etag } = (await web.getXml(SHOP)).headers;
    const puts = ['a', 'b'].map((name) =>
      restconf(server).send('PUT', `${SHOP}/name`, { 'test:name': name }, { 'if-match': `"other", ${etag}` }),
    );
    const replies = (await Promise.all(puts)).sort((a, b) => a.status - b.status);
    expect(replies).toMatchObject([
      { status: 204, headers: { etag: (await web.get(SHOP)).headers.etag } },
      { status: 412, errors: [{ appTag: 'revision-mismatch' }] },
    ]);
  });

  it('take a time, or ask that the target exists or does not', async () => {
    const { web } = await serveShop();
    const put = (id, headers) =>
      outcomeOf(web.send('PUT', `${SHOP}/item=${id}`, { 'test:item': [{ id }] }, headers));
    const { etag, 'last-modified': time } = (await web.get(SHOP)).headers;
    expect(await put('a', { 'if-unmodified-since': new Date(Date.parse(time) - 1000).toUTCString() })).toBe(
      '412 operation-failed',
    );
    expect(await put('a', { 'if-unmodified-since': 'yesterday' })).toBe('400 invalid-value');
    expect(await put('a', { 'if-match': `W/${etag}` })).toBe('412 operation-failed');
    expect(await put('a', { 'if-match': etag.slice(1, -1) })).toBe('400 invalid-value');
    expect(await put('a', { 'if-none-match': etag })).toBe('412 operation-failed');
    expect(await put('a', { 'if-none-match': '*' })).toBe('412 operation-failed');
    expect(await put('c', { 'if-match': '*' })).toBe('412 operation-failed');
    expect(await put('a', { 'if-unmodified-since': time })).toBe('204');
    expect(await put('c', { 'if-none-match': '*' })).toBe('201');
    expect(await put('c', { 'if-match': '*' })).toBe('204');
  });
});

describe('beside NETCONF', () => {
  it('respects a lock and a confirmed commit', async () => {
    const { server, web } = await serveShop();
    const session = await server.connect();
    const put = () => outcomeOf(web.send('PUT', `${SHOP}/name`, { 'test:name': 'new' }));
    await session.lock('running');
    expect(await put()).toBe('409 in-use');
    await session.unlock('running');
    await session.commit('<confirmed/><persist>x</persist>');
    expect(await put()).toBe('409 in-use');
    await web.send('POST', '/operations/ietf-netconf:commit', {
      'ietf-netconf:input': { 'persist-id': 'x' },
    });
    expect(await put()).toBe('204');
  });

  it('saves an edit of /data to startup, and leaves that to the client in /ds', async () => {
    const { server, web } = await serveShop({ boot: 'startup' });
    const saved = async () => (await web.get('/ds/ietf-datastores:startup/test:shop/name')).json['test:name'];
    expect(await saved()).toBe('corner');
    await web.send('PUT', '/ds/ietf-datastores:running/test:shop/name', { 'test:name': 'unsaved' });
    expect(await saved()).toBe('corner');
    await (await server.connect()).lock('startup');
    expect(await outcomeOf(web.send('PUT', `${SHOP}/name`, { 'test:name': 'new' }))).toBe('409 in-use');
    expect((await web.get(`${SHOP}/name`)).json).toEqual({ 'test:name': 'unsaved' });
  });

  it('edits the candidate, and the history tells the protocol and the comment, also after a restart', async () => {
    const { server, web, stored } = await serveShop();
    await web.send('PUT', '/ds/ietf-datastores:candidate/test:shop/size', { 'test:size': 1 });
    expect((await stored()).size).toBeUndefined();
    await (await server.connect()).commit();
    await web.send('DELETE', `${SHOP}/size?signalbox-comment=caf%C3%A9+%2B+tea`);
    await server.restart();
    const { commit } = (await restconf(server).get('/data/signalbox-history:commits')).json[
      'signalbox-history:commits'
    ];
    expect(commit.slice(1)).toMatchObject([
      { protocol: 'netconf', operation: 'commit' },
      { protocol: 'restconf', user: 'admin', comment: 'café + tea' },
    ]);
  });
});

describe('YANG Patch', () => {
  it('applies its edits in order, as one commit with its comment', async () => {
    const { web, stored, history } = await serveShop();
    const reply = await web.patch(
      SHOP,
      [
        { operation: 'create', target: '/favourite', value: { favourite: 'c' } },
        {
          operation: 'insert',
          target: '/item=c',
          where: 'before',
          point: '/item=b',
          value: { 'test:item': [{ id: 'c' }] },
        },
        { operation: 'move', target: '/item=a' },
        { operation: 'replace', target: '/item=a', value: { 'test:item': [{ id: 'a' }] } },
        { operation: 'delete', target: '/tag=x' },
        { operation: 'remove', target: '/item=z/weight' },
        { operation: 'merge', target: '/', value: { 'test:shop': { size: 9 } } },
      ],
      { comment: 'Tidy up.' },
    );
    expect(reply).toMatchObject({
      status: 200,
      json: { 'ietf-yang-patch:yang-patch-status': { 'patch-id': 'p', ok: [null] } },
    });
    expect(await stored()).toEqual({
      name: 'corner',
      size: 9,
      favourite: 'c',
      tag: ['y'],
      item: [{ id: 'c' }, { id: 'b' }, { id: 'a' }],
    });
    expect((await history()).slice(1)).toMatchObject([{ comment: 'Tidy up.' }]);
  });

  it('takes XML', async () => {
    const { web, stored } = await serveShop();
    const body = `<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch" xmlns:x="urn:test"><patch-id>p</patch-id>
      <edit><edit-id>1</edit-id><operation>merge</operation><target>/test:shop/colour</target><value><x:colour>x:red</x:colour></value></edit></yang-patch>`;
    expect(
      (await web.send('PATCH', '/data', body, { 'content-type': 'application/yang-patch+xml' })).text,
    ).toBe(
      '<yang-patch-status xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch">\n  <patch-id>p</patch-id>\n  <ok/>\n</yang-patch-status>\n',
    );
    expect((await stored()).colour).toBe('test:red');
  });

  it('names the edit at fault, and makes none of the others', async () => {
    const { web, stored } = await serveShop();
    const first = { operation: 'delete', target: '/item=b' };
    for (const [edit, outcome, id] of [
      [first, '404 data-missing', '2'],
      [{ operation: 'move', target: '/item=b', where: 'first' }, '404 data-missing', '2'],
      [{ operation: 'create', target: '/name', value: { name: 'a' } }, '409 data-exists', '2'],
      [{ operation: 'merge', target: '/size', value: { size: 'big' } }, '400 invalid-value', '2'],
      [{ operation: 'merge', target: '/size' }, '400 invalid-value', '2'],
      [{ operation: 'remove', target: '/item' }, '400 invalid-value', '2'],
      [{ operation: 'remove', target: '' }, '400 invalid-value', '2'],
      [{ operation: 'remove', target: '/till' }, '400 invalid-value', '2'],
      [{ operation: 'remove', target: '/name', where: 'first' }, '400 invalid-value', '2'],
      [{ operation: 'remove', target: '/name', valeu: {} }, '400 unknown-element', undefined],
      [{ operation: 'merge', target: '/size', value: { size: 13 } }, '412 operation-failed', undefined],
    ]) {
      const reply = await web.patch(SHOP, [first, edit]);
      const named = reply.json['ietf-yang-patch:yang-patch-status']?.['edit-status']?.edit[0]['edit-id'];
      expect([await outcomeOf(reply), named], JSON.stringify(edit)).toEqual([outcome, id]);
    }
    expect(await outcomeOf(web.patch(`${SHOP}/item=z`, []))).toBe('404 invalid-value');
    expect(await stored()).toEqual(STOCK);
  });
});

describe('operations', () => {
  it('invokes rpcs and actions', async () => {
    const { web } = await serveShop();
    expect((await web.send('POST', '/operations/test:ping', { 'test:input': { count: 3 } })).json).toEqual({
      'test:output': { echo: 3 },
    });
    expect(
      (await web.send('POST', `${SHOP}/item=a/restock`, '<input xmlns="urn:test"><count>3</count></input>'))
        .text,
    ).toBe('<output xmlns="urn:test">\n  <total>4</total>\n</output>\n');
    expect(await outcomeOf(web.send('POST', '/operations/test:ping'))).toBe('204');
    expect(await outcomeOf(web.send('POST', '/operations/test:ping', {}))).toBe('204');
    const { json } = await web.send('POST', '/operations/signalbox-history:get-commit', {
      'signalbox-history:input': { id: '1' },
    });
    expect(json['signalbox-history:output'].differences['yang-patch'].edit[0]).toMatchObject({
      target: '/test:shop/name',
    });
  });

  it('refuses a call that is at fault, or that the user may not make', async () => {
    const shop = await serveShop();
    const { web, server } = shop;
    expect(await web.send('POST', '/operations/test:ping', { 'test:input': { count: -1 } })).toMatchObject({
      status: 400,
      errors: [{ path: '/test:input/count' }],
    });
    expect(await outcomeOf(web.send('POST', '/operations/test:ping', { count: 1 }))).toBe(
      '400 invalid-value',
    );
    expect(await outcomeOf(web.send('POST', '/operations/test:ping', {}, { 'if-match': '"1"' }))).toBe(
      '400 invalid-value',
    );
    expect(await outcomeOf(web.send('POST', '/operations/test:pong'))).toBe('404 invalid-value');
    expect(await outcomeOf(web.send('POST', `${SHOP}/item=z/restock`, { 'test:input': { count: 1 } }))).toBe(
      '404 invalid-value',
    );
    expect(await outcomeOf(web.send('POST', '/operations/notifications:create-subscription'))).toBe(
      '501 operation-not-supported',
    );
    await restrictAnn(shop, [{ 'rpc-name': 'ping' }, { 'rpc-name': 'copy-config' }]);
    const ann = restconf(server, { authorization: basic('ann') });
    expect(await outcomeOf(ann.send('POST', '/operations/test:ping'))).toBe('403 access-denied');
    expect((await ann.send('PUT', '/data', { 'ietf-restconf:data': {} })).errors[0].message).toBe(
      'You have no right to invoke copy-config.',
    );
  });
});

describe('event streams', () => {
  it('send JSON and XML, with a filter', async () => {
    const { server, web } = await serveShop();
    const json = await web.events('/streams/NETCONF/json?filter=/test:bell');
    const xml = await restconf(server, { version: 2 }).events('/streams/NETCONF/xml');
    await web.send('DELETE', `${SHOP}/name`);
    await web.send('POST', '/operations/test:ring', { 'test:input': { text: 'a\n\nb' } });
    expect(JSON.parse(await json.next())).toEqual({
      'ietf-restconf:notification': { eventTime: expect.any(String), 'test:bell': { text: 'a\n\nb' } },
    });
    expect(await xml.next()).toMatch(
      /^<notification .*<netconf-config-change.*<username>admin<.*<\/notification>$/s,
    );
    expect(await xml.next()).toContain('<text>a\n\nb</text>');
  });

  it('end undamaged over HTTP/2 and TLS', async () => {
    const { server } = await serveShop();
    const web = restconf(server, { version: 2 });
    for (let round = 0; round < 20; round++) {
      const { text } = await web.get(
        `/streams/NETCONF/json?start-time=2000-01-01T00:00:00Z&stop-time=${new Date().toISOString()}`,
        { accept: 'text/event-stream' },
      );
      expect(text).toMatch(/^[\n -~]*"nc-notifications:notificationComplete":\{\}\}\}\n\n$/);
    }
  });

  it('replay a period whose times have a plus, and end after it', async () => {
    const { web } = await serveShop();
    const stream = await web.events(
      `/streams/NETCONF/json?start-time=2000-01-01T01:00:00+01:00&stop-time=${new Date().toISOString()}`,
    );
    const names = [];
    for (let event = await stream.next(); event; event = await stream.next())
      names.push(Object.keys(JSON.parse(event)['ietf-restconf:notification'])[1]);
    expect(names).toEqual([
      'ietf-netconf-notifications:netconf-config-change',
      'nc-notifications:replayComplete',
      'nc-notifications:notificationComplete',
    ]);
    expect(await outcomeOf(web.get('/streams/NETCONF/json?start-time=today'))).toBe('400 invalid-value');
    expect(await outcomeOf(web.get('/streams/NETCONF/json?filter=['))).toBe('400 invalid-value');
  });
});
