import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { MetricsEndpoint } from '../../server/metrics/endpoint.js';
import { scratch, signalbox } from '../support/cli.js';
import { serveProcess } from '../support/serve-process.js';

async function serveMetrics() {
  const server = await serveProcess(['--metrics-port', '0']);
  const [origin, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(server.output.stdout);
  return { server, origin, port };
}

it('counts sessions, commits and refusals, on loopback', async () => {
  const { server, origin } = await serveMetrics();
  const client = await server.connect();
  await client.edit(
    'candidate',
    '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><read-default>deny</read-default></nacm>',
  );
  await client.commit();
  await client.unlock('running');
  await fetch(`${origin}/metrics`);
  const response = await fetch(`${origin}/metrics`);
  expect(response.headers.get('content-type')).toContain('version=0.0.4');
  expect((await response.text()).split('\n')).toEqual(
    expect.arrayContaining([
      'signalbox_open_sessions 1',
      'signalbox_sessions_total 1',
      'signalbox_commits_total 1',
      'signalbox_rpc_errors_total 1',
      'signalbox_rpc_duration_seconds_count{operation="commit",outcome="ok"} 1',
      'signalbox_rpc_duration_seconds_count{operation="unlock",outcome="refused"} 1',
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
  expect(await (await fetch(`${origin}/health`)).text()).toBe('ok\n');
  expect((await fetch(`${origin}/other`)).status).toBe(404);
  expect((await fetch(`${origin}/health`, { method: 'POST' })).status).toBe(405);
  expect(await server.stop()).toBe(0);
});

it('is unhealthy while it starts and while it stops', async () => {
  const endpoint = new MetricsEndpoint(pino({ level: 'silent' }));
  await endpoint.listen('127.0.0.1', 0);
  onTestFinished(() => endpoint.close());
  const status = async () => (await fetch(`http://127.0.0.1:${endpoint.address.port}/health`)).status;
  expect(await status()).toBe(503);
  endpoint.report('ok');
  expect(await status()).toBe(200);
  endpoint.report('stopping');
  expect(await status()).toBe(503);
});

it('ends with one line when either port is taken', async () => {
  const { port } = await serveMetrics();
  for (const flags of [
    ['--port', '0', '--metrics-port', port],
    ['--port', port, '--metrics-port', '0'],
  ]) {
    expect(signalbox(['serve', ...flags], { cwd: scratch() })).toEqual({
      status: 1,
      stdout: '',
      stderr: `signalbox: Cannot listen on 127.0.0.1 port ${port}: address already in use.\n`,
    });
  }
});

it('loads prom-client only when it is asked for metrics', async () => {
  const loads = async (args) => {
    const server = await serveProcess(args, { env: { NODE_DEBUG: 'module' } });
    await server.stop();
    return server.output.stderr.includes('prom-client');
  };
  expect([await loads([]), await loads(['--metrics-port', '0'])]).toEqual([false, true]);
});
