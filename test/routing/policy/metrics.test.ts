import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from 'prom-client';
import { expect, it, vi } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { registerMetrics } from '../../../server/metrics/metrics.js';
import { done } from '../../server/model.js';
import { scratch } from '../../support/cli.js';
import { stopClock } from '../../support/clock.js';
import { BASE, jsonLines, LEAK, peer, ROUTES } from '../../support/impact.js';
import { ACCEPT, ietf } from '../../support/policy.js';
import { serve } from '../../support/server.js';

const OURS = 'xmlns="urn:signalbox:signalbox-policy"';
const RIB = `<ribs ${OURS}><rib><name>r</name><local-as>64496</local-as><originate>192.0.2.0/24</originate></rib></ribs>`;
const RPKI = `<rpki ${OURS}><vrp-file>vrps</vrp-file></rpki>`;
const VRPS = {
  metadata: { generated: 1_600_000_000 },
  roas: [{ asn: 1, prefix: '10.0.0.0/8', maxLength: 8 }],
};
const IMPORT = 'context="peer",direction="import"';

async function watched(configuration, files = { table: jsonLines(ROUTES), vrps: JSON.stringify(VRPS) }) {
  const routesDir = scratch(files);
  for (const name of Object.keys(files)) utimesSync(join(routesDir, name), 0, 1_700_000_000);
  const registry = new Registry();
  const server = await serve({
    applications: routingApplications({ routesDir }),
    instrument: (observed) => registerMetrics(registry, observed),
  });
  const admin = await server.connect();
  // Counting in the background waits for a pause, which now never ends.
  stopClock();
  await done(admin.edit('running', configuration));
  /** Of a status, only the one that holds. */
  const scrape = async () => {
    const lines = (await registry.metrics()).matchAll(
      /^signalbox_((?:context|rib|route_table|vrp).*) (\S+)$/gm,
    );
    const samples = Array.from(lines, ([, series, value]) => [series, Number(value)]);
    return Object.fromEntries(samples.filter(([series, value]) => value > 0 || !series.includes('_status')));
  };
  const count = () => admin.get('/policy-contexts | /ribs | /rpki');
  return { admin, routesDir, scrape, count };
}

it('says what is pending and starts nothing, and then gives counts, sizes and times', async () => {
  const { scrape } = await watched(BASE + RIB + RPKI + peer({ rib: 'r' }));
  const statuses = (status) => ({
    [`context_status{${IMPORT},status="${status}"}`]: 1,
    [`context_status{context="peer",direction="export",status="${status}"}`]: 1,
    [`rib_status{rib="r",status="${status}"}`]: 1,
    [`route_table_status{file="table",status="${status}"}`]: 1,
    [`vrp_file_status{file="vrps",status="${status}"}`]: 1,
  });
  expect([await scrape(), await scrape()]).toEqual([statuses('pending'), statuses('pending')]);
  const recent = expect.closeTo(Date.now() / 1000, -3);
  await vi.waitFor(async () => expect(await scrape()).toMatchObject(statuses('ready')), { timeout: 60_000 });
  expect(await scrape()).toEqual({
    ...statuses('ready'),
    [`context_routes{${IMPORT},disposition="accepted"}`]: 5,
    [`context_routes{${IMPORT},disposition="rejected"}`]: 5,
    'context_routes{context="peer",direction="export",disposition="accepted"}': 0,
    'context_routes{context="peer",direction="export",disposition="rejected"}': 5,
    'rib_prefixes{rib="r"}': 5,
    'rib_routes{rib="r"}': 6,
    'route_table_routes{file="table"}': 10,
    'route_table_loaded_timestamp_seconds{file="table"}': recent,
    'route_table_modified_timestamp_seconds{file="table"}': 1_700_000_000,
    'vrps{file="vrps"}': 1,
    'vrp_file_loaded_timestamp_seconds{file="vrps"}': recent,
    'vrp_file_modified_timestamp_seconds{file="vrps"}': 1_700_000_000,
    'vrp_file_generated_timestamp_seconds{file="vrps"}': 1_600_000_000,
  });
});

it("gives neither the old count nor 0 after a commit, and keeps the table's age", async () => {
  const { admin, scrape, count } = await watched(BASE);
  const accepted = `context_routes{${IMPORT},disposition="accepted"}`;
  await count();
  expect((await scrape())[accepted]).toBe(5);
  await done(admin.edit('running', LEAK));
  const pending = await scrape();
  expect(pending[accepted]).toBeUndefined();
  expect(pending).toMatchObject({
    [`context_status{${IMPORT},status="pending"}`]: 1,
    'route_table_modified_timestamp_seconds{file="table"}': 1_700_000_000,
  });
  await count();
  expect((await scrape())[accepted]).toBe(9);
});

it('gives only a status for what cannot be read, until a reload mends it', async () => {
  const { admin, routesDir, scrape, count } = await watched(BASE + RIB + RPKI + peer({ rib: 'r' }), {});
  await count();
  expect(Object.keys(await scrape())).toEqual(Array(5).fill(expect.stringContaining('status="failed"')));
  writeFileSync(join(routesDir, 'table'), jsonLines(ROUTES));
  await admin.must(`<reload-route-table ${OURS}><route-table>table</route-table></reload-route-table>`);
  await count();
  expect(await scrape()).toMatchObject({ 'rib_routes{rib="r"}': 6, 'route_table_routes{file="table"}': 10 });
});

it('gives only a status for a chain that cannot be evaluated', async () => {
  const conditions = { 'match-rpki': { '@xmlns': 'urn:signalbox:signalbox-policy', state: 'valid' } };
  const { scrape, count } = await watched(
    BASE + ietf({ policies: { in: [{ name: 'rpki', conditions, actions: ACCEPT }] } }),
  );
  await count();
  expect(Object.keys(await scrape()).filter((series) => series.includes(IMPORT))).toEqual([
    `context_status{${IMPORT},status="failed"}`,
  ]);
});
