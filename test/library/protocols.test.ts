import { expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../library/signalbox.js';
import { ADMIN_PASSWORD } from '../support/client.js';
import { gnmi, update } from '../support/gnmi.js';
import { restconf } from '../support/restconf.js';

it('serves RESTCONF and gNMI on the ports that it is asked for, and on no other', async () => {
  const server = await startServer({
    routing: false,
    adminPassword: ADMIN_PASSWORD,
    httpsPort: 0,
    gnmiPort: 0,
  });
  onTestFinished(() => server.close());
  await gnmi(server).set({ update: [update('/nacm/write-default', 'permit')] });
  expect((await restconf(server).get('/data/nacm/write-default')).json).toEqual({
    'ietf-netconf-acm:write-default': 'permit',
  });
  expect(server.httpPort).toBeUndefined();
});
