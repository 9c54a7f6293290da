import { expect, it } from 'vitest';
import { Job } from '../../../../base/job.js';
import { createSrApplication } from '../../../../routing/sr/application.js';
import { headend } from '../../../support/headend.js';
import { dynamic, policy, square, sr } from '../../../support/sr-xml.js';
import { interfaces } from '../../../support/tunnel-xml.js';

const redAt = (bit) => sr({ 'affinity-map': { affinity: { name: 'red', 'bit-position': bit } } });
const avoidsRed = sr({ policies: [policy([dynamic({ affinities: { 'exclude-any': 'red' } })])] });
const nextHops = async (server) => (await server.policy()).paths.map((path) => path['next-hop-node']);
const advice = (server) => createSrApplication().advise(server.engine(), new Job(), server.snapshot.root);

it('gives a link the affinities whose bits its admin-group has, and follows a change of the bit', async () => {
  const links = {
    'r1-r2': { 'admin-group': '0x00000005' },
    'r1-r3': { 'admin-group': '0xA0000000000000002' },
  };
  const server = await headend(square(links), redAt(2), avoidsRed);
  expect(await nextHops(server)).toEqual(['r3']);
  for (const [bit, hops] of [
    [1, ['r2']],
    [0, ['r3']],
    [3, ['r2', 'r3']],
    [67, ['r2']],
    [66, ['r2', 'r3']],
  ]) {
    await server.edit(redAt(bit));
    expect(await nextHops(server), `bit ${bit}`).toEqual(hops);
  }
});

it('applies the bits to a flexible algorithm', async () => {
  const sids = Object.fromEntries(
    [1, 2, 3, 4].map((n) => [
      n,
      { 'prefix-sid': { address: `10.0.0.${n}`, algorithm: 128, index: 100 + n } },
    ]),
  );
  const definition = { 'flex-algorithm': { algorithm: 128, 'exclude-any': 'red' } };
  const flexible = sr({ policies: [policy([dynamic({ 'segment-rules': { 'sid-algorithm': 128 } })])] });
  const server = await headend(
    square({ 'r3-r4': { 'admin-group': '0x10' } }, definition, sids),
    redAt(4),
    flexible,
  );
  expect((await server.policy()).ways).toEqual(['r2: 16104']);
});

it('advises on an affinity that no admin-group can set', async () => {
  const server = await headend(square({ 'r1-r2': { 'admin-group': '0x1' } }), redAt(undefined), avoidsRed);
  expect(await advice(server)).toMatchObject([{ kind: 'affinity-without-bit' }]);
  await server.edit(redAt(0));
  expect(await advice(server)).toEqual([]);
});

it('advises that a disabled interface leaves its link up', async () => {
  const port = (enabled) => interfaces({ name: 'eth0', type: 'ianaift:ethernetCsmacd', enabled });
  const server = await headend(square({ 'r1-r2': { tp: 'eth0' } }), port(false));
  expect(await advice(server)).toMatchObject([{ kind: 'link-on-disabled-interface' }]);
  await server.edit(port(true));
  expect(await advice(server)).toEqual([]);
});
