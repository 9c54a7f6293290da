// `signalbox validate` beside yanglint, on the same file, from the start of the process to its end.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch, reference, scratchFolder } from '../processes.js';
import { sample, TimeLimit, within } from '../sampling.js';
import { commandLine, SIGNALBOX } from '../servers/signalbox.js';
import { configuration, matching, policy, routingPolicy, statement } from '../workload.js';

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
  for (const { name, command, args } of validators(options)) {
    const time = async (file) => {
      const start = performance.now();
      const child = launch(command, [...args, file], join(folder, 'log'));
      const status = await within(options.timeLimit * 1000, child.ended).finally(() => child.stop());
      if ((status === 0) !== (file === valid)) throw new Error(`${name} misjudged ${file}: ${child.text()}`);
      return performance.now() - start;
    };
    await time(invalid);
    const figure = await sample(5, () => time(valid)).catch((error) =>
      error instanceof TimeLimit ? error.figure : Promise.reject(error),
    );
    record({ work: 'validate', size, server: name }, figure);
  }
}
