import { Registry } from 'prom-client';
import { expect, it } from 'vitest';
import { routingApplications } from '../../app/applications.js';
import { registerMetrics } from '../../server/metrics/metrics.js';
import { BASE, interlocks } from '../support/impact.js';
import { serve } from '../support/server.js';
import { explicit, link, linkEntry, network, policy, router, sr } from '../support/sr-xml.js';
import { done } from './model.js';

async function watched(applications = routingApplications()) {
  const registry = new Registry();
  const server = await serve({ applications, instrument: (observed) => registerMetrics(registry, observed) });
  const series = async (name) =>
    (await registry.metrics()).match(new RegExp(`(?<=^signalbox_${name})[ {].*`, 'gm')) ?? [];
  return { admin: await server.connect(), series };
}

it('counts SR policies by state, and follows a commit', async () => {
  const { admin, series } = await watched();
  const counts = (...all) =>
    ['up', 'cut', 'down', 'admin-down'].map((state, i) => `{state="${state}"} ${all[i]}`);
  expect(await series('sr_policies')).toEqual(counts(0, 0, 0, 0));
  const lists = { near: [16002], far: [16002, 16003], direct: [16003] };
  const policies = [
    ...['near', 'far', 'far', 'direct'].map((list, color) =>
      policy([explicit({ [list]: 1 })], { color: color + 1 }),
    ),
    policy([explicit({ near: 1 })], { color: 9, 'admin-state': 'DOWN' }),
  ];
  const chain = network([...[1, 2, 3].map((n) => router(n)), link(1, 2), link(2, 3)]);
  await done(admin.edit('running', chain + sr({ lists, policies })));
  expect(await series('sr_policies')).toEqual(counts(4, 0, 0, 1));
  await done(admin.edit('running', network([linkEntry('r2-r3', { enabled: false })])));
  expect(await series('sr_policies')).toEqual(counts(1, 2, 1, 1));
});

it('has an interlock at 0 for as long as it exists', async () => {
  const { admin, series } = await watched();
  await done(
    admin.edit(
      'running',
      BASE + interlocks({ name: 'g', context: 'peer', 'newly-accepted': { 'max-routes': 3 } }),
    ),
  );
  expect(await series('interlock_objections_total')).toEqual(
    ['refused', 'overridden', 'unenforced'].map((outcome) => `{interlock="g",outcome="${outcome}"} 0`),
  );
  await done(admin.edit('running', interlocks({ name: 'g', '@nc:operation': 'delete' })));
  expect(await series('interlock_objections_total')).toEqual([]);
});

it('publishes no value that an application does not give', async () => {
  let samples = [];
  const gauges = [{ name: 'depth', help: 'The depth.', labels: [], read: () => samples }];
  const { series } = await watched([{ name: 'well', modules: [], *prepare() {}, gauges }]);
  expect(await series('depth')).toEqual([]);
  samples = [[7]];
  expect(await series('depth')).toEqual([' 7']);
  samples = [];
  expect(await series('depth')).toEqual([]);
});
