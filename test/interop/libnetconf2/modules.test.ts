// libnetconf2 builds its schema from <get-schema>, one module at a time, and drops those that do not compile.
import { expect, it } from 'vitest';
import { serveProcess } from '../../support/serve-process.js';
import { reference } from '../support/outside.js';
import { libnetconf2 } from './client.js';

const modules = (...names) => names.flatMap((name) => ['--module', name]);

it.each([
  ['the default models', () => []],
  ['a startup datastore', () => ['--boot', 'startup']],
  ['the routing policy draft', () => modules('ietf-routing-policy@2018-06-25')],
  [
    'the published files, with OpenConfig of 2017',
    () => [
      ...['--yang-dir', reference('yang/published')],
      ...modules('openconfig-routing-policy@2017-07-14', 'openconfig-bgp-policy@2017-07-30'),
      ...modules('openconfig-interfaces@2017-07-14', 'openconfig-bgp-types@2017-07-30'),
    ],
  ],
  [
    'the published files, with current OpenConfig',
    () =>
      ['openconfig-current', 'published', 'extra'].flatMap((each) => ['--yang-dir', reference('yang', each)]),
  ],
])('loads every module that is announced, with %s', async (_, flags) => {
  const server = await serveProcess(flags());
  const { data } = await (await server.connect()).get('/modules-state');
  const announced = data['modules-state'].module
    .filter((module) => module['conformance-type'] === 'implement')
    .map(({ name }) => name);
  expect(announced).toContain('signalbox-sr');

  const client = await libnetconf2(server.port);
  expect(client.modules.map((module) => module.split('@')[0])).toEqual(expect.arrayContaining(announced));
  // libyang warns of a `when` in RFC 6470's module, and of two in OpenConfig's of 2017, whoever serves them.
  const harmless = /^$|Schema node "(confirm-event|INLINE|REFERENCE)"/;
  expect(
    client
      .warnings()
      .split('\n')
      .filter((line) => !harmless.test(line)),
  ).toEqual([]);
});
