import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { ADMIN_PASSWORD } from '../support/client.js';
import { gnmi, path } from '../support/gnmi.js';
import { basic, restconf } from '../support/restconf.js';
import { serveProcess } from '../support/serve-process.js';

const LEAK =
  'policy-definitions/policy-definition[name=transit-out]/statements/statement[name=customers]/conditions';

it("prints its certificate's fingerprint, and keeps the demo's interlocks and their override in each protocol", async () => {
  const { output, dataDir, connect } = await serveProcess([
    '--demo',
    '--https-port',
    '0',
    '--gnmi-port',
    '0',
  ]);
  const file = join(dataDir, 'tls/cert.pem');
  expect(output.stdout).toContain(`fingerprint ${new X509Certificate(readFileSync(file)).fingerprint256}\n`);
  const [httpsPort, gnmiPort] = [/RESTCONF +https:\S+:(\d+)/, /gNMI +\S+:(\d+)/].map((pattern) =>
    Number(pattern.exec(output.stdout)[1]),
  );
  const server = { httpsPort, gnmiPort, certificate: { file } };
  const [web, grpc] = [restconf(server), gnmi(server)];
  const url = `/data/ietf-routing-policy:routing-policy/${LEAK.replace(/\[name=([\w-]+)\]/g, '=$1')}`;
  const leak = { delete: [path(`ietf-routing-policy:/routing-policy/${LEAK}`)] };

  const { errors } = await (await connect()).edit(
    'running',
    `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy"><policy-definitions><policy-definition><name>transit-out</name>
      <statements><statement><name>customers</name><conditions nc:operation="delete"/></statement></statements>
    </policy-definition></policy-definitions></routing-policy>`,
  );
  const messages = errors.map(({ message }) => message);
  expect(messages[0]).toContain('Interlock "no-leak"');
  expect(await web.send('DELETE', url)).toMatchObject({
    status: 412,
    errors: messages.map((message) => ({ message, appTag: 'interlock-broken' })),
  });
  expect(await grpc.set(leak)).toMatchObject({
    code: 'FAILED_PRECONDITION',
    appTag: 'interlock-broken',
    message: messages.join('\n'),
  });

  // To override takes a right of its own.
  signalbox(['user', 'add', 'ann', '--data-dir', dataDir], { input: ADMIN_PASSWORD });
  await web.send('PUT', '/data/ietf-netconf-acm:nacm/write-default', {
    'ietf-netconf-acm:write-default': 'permit',
  });
  const ann = { username: 'ann', password: ADMIN_PASSWORD };
  expect(
    (await restconf(server, { authorization: basic('ann') }).send('DELETE', `${url}?signalbox-override=Mine`))
      .status,
  ).toBe(403);
  expect((await gnmi(server, { login: ann }).set(leak, { 'signalbox-override': 'Mine' })).code).toBe(
    'PERMISSION_DENIED',
  );

  await web.send('DELETE', `${url}?signalbox-override=Ticket+1`);
  await web.send('POST', '/operations/signalbox-history:rollback', { input: { id: '2' } });
  await grpc.set(leak, { 'signalbox-override': 'Ticket 2' });
  const { json } = await web.get('/data/signalbox-history:commits/commit?fields=id;protocol;override');
  expect(json['signalbox-history:commit']).toEqual([
    { id: '1' },
    { id: '2', protocol: 'restconf' },
    { id: '3', protocol: 'restconf', override: 'Ticket 1' },
    { id: '4', protocol: 'restconf' },
    { id: '5', protocol: 'gnmi', override: 'Ticket 2' },
  ]);
});

it('takes plain HTTP beyond loopback for wrong usage', () => {
  const result = signalbox([
    'serve',
    '--host',
    '0.0.0.0',
    '--http-port',
    '0',
    '--data-dir',
    join(scratch(), 'data'),
  ]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('only on loopback') });
});
