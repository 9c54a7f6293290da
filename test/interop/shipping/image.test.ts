import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD, connect } from '../../support/client.js';
import { watchProcess } from '../../support/serve-process.js';
import { succeed } from '../support/checkout.js';
import { buildImage } from '../support/dockerfile.js';
import { python } from '../support/outside.js';

it('builds, serves as its user from its volume, and knows whether it is healthy', async () => {
  const image = await buildImage(scratch());
  expect(image.user.uid).toBeGreaterThan(0);
  expect(existsSync(join(image.root, 'opt/signalbox/node_modules/ssh2'))).toBe(true);
  expect(existsSync(join(image.root, 'opt/signalbox/node_modules/typescript'))).toBe(false);

  const inside = (env) => ({ cwd: image.cwd, ...image.user, env: { ...image.env, ...env } });
  const exec = ([command, ...args], env = {}) =>
    spawnSync(command, args, { ...inside(env), encoding: 'utf8' });
  const loopback = { SIGNALBOX_HOST: '127.0.0.1', SIGNALBOX_PORT: '0', SIGNALBOX_METRICS_PORT: '0' };
  const server = watchProcess(
    [...image.entrypoint, ...image.command],
    inside({ ...loopback, SIGNALBOX_DEMO: 'true', SIGNALBOX_ADMIN_PASSWORD: ADMIN_PASSWORD }),
  );
  const client = await connect({ port: await server.listening() });
  expect((await client.getConfig('running')).text).toContain('<policy-definition>');
  expect(statSync(join(image.volume, 'store')).uid).toBe(image.user.uid);
  expect(exec(['signalbox', 'user', 'list']).stdout).toBe('admin\n');

  const metrics = { SIGNALBOX_METRICS_PORT: /(\d+)\/metrics/.exec(server.output.stdout)[1] };
  expect(exec(image.health, metrics).status).toBe(0);
  expect(await server.stop()).toBe(0);
  expect(exec(image.health, metrics).status).toBe(1);
});

it('has a compose file that agrees with the image', async () => {
  const toJson = 'import json, sys, yaml; json.dump(yaml.safe_load(open(sys.argv[1])), sys.stdout)';
  const { services, volumes } = JSON.parse(await succeed(python(), ['-c', toJson, 'docker/compose.yaml']));
  const { build, ports, volumes: mounts } = services.signalbox;
  const dockerfile = readFileSync(join('docker', build.context, build.dockerfile), 'utf8');
  const setting = (pattern) => pattern.exec(dockerfile)[1];
  expect(ports).toEqual(
    [setting(/EXPOSE (\d+)/), setting(/METRICS_PORT=(\d+)/)].map((port) => `127.0.0.1:${port}:${port}`),
  );
  expect(mounts).toEqual([`${Object.keys(volumes)}:${setting(/VOLUME (.*)/)}`]);
});
