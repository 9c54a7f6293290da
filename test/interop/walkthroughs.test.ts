// Runs the shell blocks of a page as they are printed, in one shell, and compares the text blocks after them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { scratch } from '../support/cli.js';
import { grpcurl, program, run } from './support/outside.js';

const STEP = /^```sh\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```\n)?/gm;
const END_OF_STEP = '-- end of step --\n';

const stepsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(STEP)].map(([, commands, output = '']) => ({ commands, output }));

/** Stands for a clone that has been built. What the commands write stays in it. */
function builtClone() {
  const folder = scratch();
  for (const name of ['package.json', 'dist', 'examples']) symlinkSync(resolve(name), join(folder, name));
  mkdirSync(join(folder, 'docs'));
  return folder;
}

/** On a free port, and without the build, which would rewrite dist/ under the other tests. */
async function start(command, cwd) {
  const server = spawn(
    'sh',
    [
      '-c',
      `${command
        .trim()
        .replace(/^npm start( --)?/, 'npm start -- --port 0')
        .replace(/-port [1-9]\d+/, '-port 0')}`,
    ],
    {
      cwd,
      env: { ...process.env, npm_config_ignore_scripts: 'true', SIGNALBOX_ADMIN_PASSWORD: undefined },
      detached: true,
    },
  );
  const closed = once(server, 'close');
  onTestFinished(async () => {
    if (server.exitCode === null) process.kill(-server.pid);
    await closed;
  });
  let printed = '';
  return new Promise((listening, failed) => {
    closed.then(() => failed(new Error(printed)));
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (bytes) => {
        printed += bytes;
        const greeting = /listening on \S+:(?<port>\d+)[\s\S]*Password +(?<password>\S+) [\s\S]*Connect/.exec(
          printed,
        );
        if (greeting)
          listening({ ...greeting.groups, otherPort: /(?:RESTCONF|gNMI) +\S+:(\d+)/.exec(printed)?.[1] });
      });
    }
  });
}

/** An `ssh` that goes to this port, reads none of the user's files, and answers the prompts. */
function sshEnvironment({ port, password }, passwordPrompts) {
  const folder = scratch();
  const script = (name, line) => writeFileSync(join(folder, name), `#!/bin/sh\n${line}\n`, { mode: 0o700 });
  const options = [
    'StrictHostKeyChecking=accept-new',
    `UserKnownHostsFile=${join(folder, 'known')}`,
    `IdentityFile=${join(folder, 'no-key')}`,
    'IdentitiesOnly=yes',
    'LogLevel=error',
    `NumberOfPasswordPrompts=${passwordPrompts}`,
  ].map((option) => `-o '${option}'`);
  // Of two ports, ssh takes the first.
  script('ssh', `exec ${program('ssh', 'openssh-client')} -F none ${options.join(' ')} -p ${port} "$@"`);
  script('askpass', `printf '%s\\n' '${password}'`);
  return {
    PATH: `${folder}${delimiter}${process.env.PATH}`,
    SSH_ASKPASS: join(folder, 'askpass'),
    SSH_ASKPASS_REQUIRE: 'force',
  };
}

async function follow([first, ...steps], { passwordPrompts }) {
  expect(first.commands).toMatch(/^npm start( -- --\w+-port \d+)?\n$/);
  const cwd = builtClone();
  const server = await start(first.commands, cwd);
  const env = sshEnvironment(server, passwordPrompts);
  if (first.commands.includes('gnmi')) env.PATH += delimiter + dirname(grpcurl());
  const script = steps
    .map(({ commands }) => `${commands}printf %s '${END_OF_STEP}'\n`)
    .join('')
    .replace(/localhost:\d+/g, `localhost:${server.otherPort}`);
  const { stdout } = await run('sh', ['-c', `exec 2>&1\n${script}`], { cwd, env });
  const outputs = stdout.replace(/ +$/gm, '').split(END_OF_STEP);
  expect(steps.map(({ commands }, i) => ({ commands, output: outputs[i] }))).toEqual(steps);
  return cwd;
}

it('the README commits a policy, lists what it announces, and draws the picture that it shows', async () => {
  const steps = stepsOf('README.md').filter(({ commands }) => commands !== 'npm test\n');
  const clone = await follow(steps, { passwordPrompts: 1 });
  expect(steps[1].output).toContain('accept-route');
  expect(readFileSync(join(clone, 'docs/paths.svg'), 'utf8')).toBe(readFileSync('docs/paths.svg', 'utf8'));
});

it('the tutorial prints what it says, and asks for no password', async () => {
  const steps = stepsOf('docs/tutorial.md');
  await follow(steps, { passwordPrompts: 0 });
  expect(steps.at(-1).output).toContain('ams > fra');
});

it.each(['restconf', 'gnmi'])('the page on %s prints what it says', async (page) => {
  const steps = stepsOf(`docs/${page}.md`);
  await follow(steps, { passwordPrompts: 0 });
  expect(steps.map(({ output }) => output).join('')).toContain('no-leak');
});
