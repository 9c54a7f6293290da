import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SHOP, serveShop } from '../../server/shop.js';
import { authority } from '../../support/certificates.js';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { JSON_TYPE } from '../../support/restconf.js';
import { ansible } from '../support/clients.js';
import { program, run } from '../support/outside.js';

describe("Ansible's restconf modules", () => {
  /** Runs the tasks, with the server's certificate trusted. */
  function play(server, tasks, password = ADMIN_PASSWORD) {
    const variables = {
      ansible_connection: 'ansible.netcommon.httpapi',
      ansible_network_os: 'ansible.netcommon.restconf',
      ansible_httpapi_port: server.httpsPort,
      ansible_httpapi_use_ssl: true,
      ansible_httpapi_use_proxy: false,
      ansible_password: password,
    };
    return ansible(server.httpsPort, tasks, ['-e', JSON.stringify(variables)], {
      SSL_CERT_FILE: server.certificate.file,
    });
  }
  const config = (path, json, options = {}) => [
    'restconf_config',
    { path: SHOP + path, content: json && JSON.stringify(json), ...options },
  ];
  const item = (members) => ({ 'test:item': [{ id: '192.0.2.0/24', ...members }] });
  const ENTRY = '/item=192.0.2.0%2F24';

  it('create, change and delete an entry, and report no change the second time', async () => {
    const { server, history } = await serveShop({ stock: { name: 'a' } });
    const patch = (label) =>
      config(`${ENTRY}?signalbox-comment=By+Ansible`, item({ box: { label } }), { method: 'patch' });
    const remove = config(ENTRY, undefined, { method: 'delete' });
    const results = await play(
      server,
      [
        patch('one'),
        patch('one'),
        patch('two'),
        ['restconf_get', { path: SHOP + ENTRY }],
        ['restconf_get', { path: SHOP + ENTRY, output: 'xml', content: 'config' }],
        remove,
        remove,
      ],
      (await server.users.addToken('admin', {})).text,
    );
    expect(results.map(({ failed, changed, msg }) => (failed ? msg : changed))).toEqual([
      true,
      false,
      true,
      false,
      false,
      true,
      false,
    ]);
    expect(results[3].response).toEqual(item({ box: { label: 'two' } }));
    expect(results[4].response).toMatchObject({ item: { '@xmlns': 'urn:test', box: { label: 'two' } } });
    expect((await history()).slice(1).map(({ comment }) => comment)).toEqual([
      'By Ansible',
      'By Ansible',
      undefined,
    ]);
  });

  it('show why a request is refused, and lose with `put` what the manual says they do', async () => {
    const { server, stored } = await serveShop({
      stock: { alarm: { code: '1' }, item: [{ id: '192.0.2.0/24' }] },
    });
    const [posted, broken, query, put] = await play(server, [
      config(ENTRY, item({ weight: 1 })),
      config('/size', { 'test:size': 13 }, { method: 'patch' }),
      ['restconf_get', { path: `${SHOP}?depth=2`, content: 'nonconfig' }],
      config('', { 'test:shop': { alarm: { code: '1' }, name: 'new' } }, { method: 'put' }),
    ]);
    expect([posted, broken, query].map((each) => JSON.stringify(each.msg))).toEqual(
      [/exists already.*use PATCH/, /Unlucky\./, /a second .*\?/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
    expect([put.changed, await stored()]).toEqual([true, { name: 'new' }]);
  });
});

describe.each([
  ['--http1.1', '1.1'],
  ['--http2', '2'],
])('curl %s', (flag, version) => {
  const curl = (server, path, args, input = '') =>
    run(
      program('curl', 'curl'),
      [
        '-q',
        '-sS',
        '--noproxy',
        '*',
        flag,
        '--cacert',
        server.certificate.file,
        ...args,
        `https://localhost:${server.httpsPort}/restconf${path}`,
      ],
      { input },
    );
  const LOGIN = ['--user', `admin:${ADMIN_PASSWORD}`];

  it('gets JSON by default, is told the type for -d, and sends a large body', async () => {
    const { server } = await serveShop();
    expect(
      (await curl(server, `${SHOP}/name`, [...LOGIN, '-w', '%{http_version} %{content_type}'])).stdout,
    ).toBe(`{\n  "test:name": "corner"\n}\n${version} ${JSON_TYPE}`);
    const body = JSON.stringify({ 'test:name': 'x'.repeat(2 ** 21) });
    const put = (...args) =>
      curl(server, `${SHOP}/name`, ['-X', 'PUT', '--data-binary', '@-', '-w', '%{http_code}', ...args], body);
    expect((await put(...LOGIN)).stdout).toMatch(/Send it as application\/yang-data\+json.*415$/s);
    expect((await put('-H', `Content-Type: ${JSON_TYPE}`)).stdout).toMatch(/401$/);
    expect((await put(...LOGIN, '-H', `Content-Type: ${JSON_TYPE}`)).stdout).toBe('204');
    expect(JSON.stringify(JSON.parse((await curl(server, `${SHOP}/name`, LOGIN)).stdout))).toBe(body);
  });

  it('logs in with a certificate, writes under an entity tag, and replays the event', async () => {
    const ca = await authority();
    const folder = scratch({ ca: ca.cert, ...(await ca.issue('CN=admin')) });
    const { server } = await serveShop({ tls: { clientCa: join(folder, 'ca') } });
    const login = ['--cert', join(folder, 'cert'), '--key', join(folder, 'key')];
    const [, etag] = /^etag: (.*)\r$/m.exec((await curl(server, SHOP, [...login, '--head'])).stdout);
    const remove = async (id) =>
      (
        await curl(server, `${SHOP}/item=${id}`, [
          ...login,
          '-X',
          'DELETE',
          '-H',
          `If-Match: ${etag}`,
          '-o',
          '/dev/null',
          '-w',
          '%{http_code}',
        ])
      ).stdout;
    expect([await remove('a'), await remove('b')]).toEqual(['204', '412']);
    const query = `start-time=2000-01-01T00:00:00Z&stop-time=${new Date().toISOString()}&filter=/netconf-config-change[edit/operation='delete']`;
    const { status, stdout } = await curl(server, `/streams/NETCONF/xml?${query}`, [
      ...login,
      '--globoff',
      '-H',
      'Accept: text/event-stream',
    ]);
    expect([status, stdout.match(/^data: +<target .*/gm)]).toEqual([
      0,
      [expect.stringContaining("/t:shop/t:item[t:id='a']")],
    ]);
  });
});
