import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { MAIN, scratch } from '../../support/cli.js';
import { program, run } from '../support/outside.js';

/** `verify` wants the command to be there. */
function analyze(...args) {
  const unit = readFileSync('docker/signalbox.service', 'utf8');
  const here = unit.replace('ExecStart=signalbox ', `ExecStart=${process.execPath} ${MAIN} `);
  const file = join(scratch({ 'signalbox.service': here }), 'signalbox.service');
  return run(program('systemd-analyze', 'systemd'), [...args, file]);
}

it('has a unit in which systemd finds no fault', async () => {
  expect(await analyze('verify')).toEqual({ status: 0, stdout: '', stderr: '' });
});

it('is exposed no more than 2.0 on the scale of systemd, which goes to 10', async () => {
  const { status, stdout } = await analyze('security', '--offline=true', '--threshold=20');
  expect(status, stdout).toBe(0);
});
