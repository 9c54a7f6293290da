// `signalbox validate` beside yanglint, on the same file, from the start of the process to its end.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch, reference, scratchFolder } from '../processes.js';
import { medianOf, TimeLimit, within } from '../sampling.js';
import { commandLine, SIGNALBOX } from '../servers/signalbox.js';
import { configuration, matching, policy, routingPolicy, statement } from '../workload.js';

const ROUNDS = 5;

function validators(options) {
  const published = reference('yang/published');
  const yanglint = [
    '-D',
    '-t',
    'config',
    '-p',
    published,
    join(published, 'ietf-routing-policy@2021-10-11.yang'),
  ];
  return [
    { name: SIGNALBOX, command: process.execPath, args: commandLine(options, ['validate']) },
    ...options.yanglint.map((command) => ({
      name: execFileSync(command, ['--version'], { encoding: 'utf8' }).trim(),
      command,
      args: yanglint,
    })),
  ];
}

export async function measureValidate({ options, record }) {
  const [size, folder] = [options.middleSize, scratchFolder()];
  const [valid, invalid] = [join(folder, 'valid.xml'), join(folder, 'invalid.xml')];
  writeFileSync(valid, configuration(size)[0]);
  writeFileSync(invalid, routingPolicy('', policy('p', statement('s', matching('no-such-set')))));
  async function time({ name, command, args }, file) {
    const start = performance.now();
    const child = launch(command, [...args, file], join(folder, 'log'));
    const status = await within(options.timeLimit * 1000, child.ended).finally(() => child.stop());
    if ((status === 0) !== (file === valid)) throw new Error(`${name} misjudged ${file}: ${child.text()}`);
    return performance.now() - start;
  }
  const times = new Map(validators(options).map((validator) => [validator, []]));
  for (const validator of times.keys()) await time(validator, invalid);
  // In turn, since a shared machine's speed drifts.
  for (let round = 0; round < ROUNDS; round++) {
    for (const [validator, values] of times) {
      try {
        values.push(await time(validator, valid));
      } catch (error) {
        if (!(error instanceof TimeLimit)) throw error;
        record({ work: 'validate', size, server: validator.name }, error.figure);
        times.delete(validator);
      }
    }
  }
  for (const [{ name }, values] of times) record({ work: 'validate', size, server: name }, medianOf(values));
}
