// Go's gRPC and the C core, sending what gnmic, pygnmi and telegraf do.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { routingApplications } from '../../../app/index.js';
import { serveShop } from '../../server/shop.js';
import { authority } from '../../support/certificates.js';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { jsonValue, path, update, valuesIn } from '../../support/gnmi.js';
import { serve } from '../../support/server.js';
import { grpcurl, python, run } from '../support/outside.js';

const LOGIN = { username: 'admin', password: ADMIN_PASSWORD };

/** Each call is `[method, ...requests]`. */
async function grpcio(server, calls, more = {}) {
  const descriptors = join(scratch(), 'gnmi.binpb');
  await run(resolve('node_modules/.bin/buf'), ['build', 'server/gnmi/proto', '-o', descriptors]);
  const job = {
    descriptors,
    port: server.gnmiPort,
    ca: readFileSync(server.certificate.file, 'utf8'),
    metadata: LOGIN,
    calls,
    ...more,
  };
  const { status, stdout, stderr } = await run(python(), ['test/interop/support/gnmi_driver.py'], {
    input: JSON.stringify(job),
  });
  if (status !== 0)
    throw new Error(
      `The client failed (on Debian: apt-get install python3-grpcio python3-protobuf):\n${stderr}`,
    );
  return JSON.parse(stdout);
}

const updatesIn = ({ responses }) =>
  valuesIn(...responses.flatMap((each) => each.notification ?? each.update ?? []));

describe('python3-grpcio', () => {
  it('sets and reads OpenConfig with a module as the origin, bare JSON and the default encoding', async () => {
    const server = await serve({ applications: routingApplications(), gnmiPort: 0 });
    const set = '/routing-policy/defined-sets/prefix-sets/prefix-set[name=v6]';
    const entry = `${set}/prefixes/prefix[ip-prefix=2001:db8::/32][masklength-range=exact]`;
    const at = (text) => path(`openconfig-routing-policy:${text}`);
    const writes = [
      { path: at(set), val: jsonValue({ name: 'v6', config: { name: 'v6' } }, 'jsonVal') },
      { path: at(`${set}/config/mode`), val: jsonValue('IPV6', 'jsonVal') },
      { path: at(`${entry}/config`), val: jsonValue({ 'ip-prefix': '2001:db8::/32' }, 'jsonVal') },
    ];
    const subscribe = {
      prefix: {},
      qos: {},
      mode: 'POLL',
      encoding: 'PROTO',
      subscription: [{ path: at(`${set}/.../state/ip-prefix`) }],
    };
    const [capabilities, written, read, polled] = await grpcio(server, [
      ['Capabilities', {}],
      ['Set', { update: writes }],
      ['Get', { path: [at(`${set}/config`)] }],
      ['Subscribe', { subscribe }, { poll: {} }],
    ]);
    expect(capabilities.responses[0].supportedModels).toContainEqual({
      name: 'openconfig-routing-policy',
      organization: 'OpenConfig working group',
      version: expect.any(String),
    });
    expect(written.code, written.message).toBe('OK');
    expect(read.responses[0].notification[0].update[0]).toMatchObject({
      path: { origin: 'openconfig-routing-policy' },
      val: { jsonVal: expect.any(String) },
    });
    expect(updatesIn(read)).toEqual({ [`${set}/config`]: { name: 'v6', mode: 'IPV6' } });
    expect(polled.responses.map((each) => Object.keys(each)[0])).toEqual([
      'update',
      'syncResponse',
      'update',
      'syncResponse',
    ]);
    expect(Object.values(updatesIn(polled))).toEqual([{ stringVal: '2001:db8::/32' }]);
  });

  it('sends more than 4 MiB, reads it back by Subscribe, and is shown a long refusal', async () => {
    const { server } = await serveShop();
    const item = Array.from({ length: 5000 }, (_, i) => ({ id: `${i}`, box: { label: 'é'.repeat(500) } }));
    const [written, got, streamed, refused] = await grpcio(server, [
      ['Set', { replace: [update('/shop/item', item)] }],
      ['Get', { path: [path('/shop')] }],
      ['Subscribe', { subscribe: { mode: 'ONCE', subscription: [{ path: path('/shop/item/box') }] } }],
      [
        'Set',
        {
          update: [
            update(
              '/shop/item',
              item.slice(0, 500).map(({ id }) => ({ id: `é é ${id}`, weight: 300 })),
            ),
          ],
        },
      ],
    ]);
    expect([written.code, got.code]).toEqual(['OK', 'RESOURCE_EXHAUSTED']);
    expect(Object.values(updatesIn(streamed))).toEqual(item.map(({ box }) => box.label));
    expect(refused).toEqual({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(/^Invalid value at item "é é 0".*more errors\.$/s),
    });
  });

  it('logs in with a certificate, and an empty username and password', async () => {
    const ca = await authority();
    const { server } = await serveShop({ tls: { clientCa: join(scratch({ ca: ca.cert }), 'ca') } });
    const { cert, key } = await ca.issue('CN=admin');
    const codeWith = async (pems) =>
      (await grpcio(server, [['Capabilities', {}]], { metadata: { username: '', password: '' }, ...pems }))[0]
        .code;
    expect([await codeWith({ cert: `${cert}`, key: `${key}` }), await codeWith({})]).toEqual([
      'OK',
      'UNAUTHENTICATED',
    ]);
  });
});

describe('grpcurl', () => {
  const argumentsFor = (server, options, ...rest) => [
    ...[
      '-cacert',
      server.certificate.file,
      ...Object.entries(LOGIN).flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
    ],
    ...[...options, `127.0.0.1:${server.gnmiPort}`, ...rest],
  ];

  it('learns the messages by reflection, and confirms a commit and limits the depth with them', async () => {
    const { server, stored } = await serveShop();
    const call = (name, request) =>
      run(grpcurl(), argumentsFor(server, ['-d', JSON.stringify(request)], `gnmi.gNMI/${name}`));
    expect((await run(grpcurl(), argumentsFor(server, [], 'describe', 'gnmi.TypedValue'))).stdout).toContain(
      '.google.protobuf.Any any_val = 9;',
    );
    await call('Set', {
      delete: [path('/shop/tag')],
      extension: [{ commit: { id: 'a', commit: { rollbackDuration: '600s' } } }],
    });
    expect((await call('Set', { delete: [path('/shop/name')] })).stderr).toMatch(
      /FailedPrecondition.*awaits confirmation/s,
    );
    expect((await call('Set', { extension: [{ commit: { id: 'a', confirm: {} } }] })).status).toBe(0);
    const { stdout } = await call('Get', {
      path: [path('/shop')],
      type: 'CONFIG',
      extension: [{ depth: { level: 1 } }],
    });
    expect([valuesIn(...JSON.parse(stdout).notification), (await stored()).tag]).toEqual([
      { '/shop': { name: 'corner' } },
      undefined,
    ]);
  });

  it('goes on getting changes after it has closed its side', async () => {
    const { server, grpc } = await serveShop();
    const request = { subscribe: { encoding: 'PROTO', subscription: [{ path: path('/shop/name') }] } };
    const child = spawn(
      grpcurl(),
      argumentsFor(server, ['-d', JSON.stringify(request)], 'gnmi.gNMI/Subscribe'),
    );
    onTestFinished(() => void child.kill());
    let printed = '';
    child.stdout.on('data', (bytes) => {
      printed += bytes;
    });
    await vi.waitFor(() => expect(printed).toContain('"syncResponse": true'), 60_000);
    await grpc.set({ update: [update('/shop/name', 'later')] });
    await vi.waitFor(() => expect(printed).toContain('"stringVal": "later"'), 60_000);
  });
});
