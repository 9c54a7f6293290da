// The real clients, each pointed at a server on loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from '../../support/cli.js';
import { ADMIN_PASSWORD } from '../../support/client.js';
import { program, python, run } from './outside.js';

const DRIVER = fileURLToPath(new URL('ncclient_driver.py', import.meta.url));
export const EXAMPLES = fileURLToPath(new URL('../../../examples', import.meta.url));

/** Each call is `[method, keyword arguments]`, and gives `{ text }` or `{ error, tag, path }`. */
export async function ncclient(port: number, calls, login = { password: ADMIN_PASSWORD }) {
  const input = JSON.stringify({
    login: { port, ...login },
    calls: calls.map(([method, args = {}]) => [method, args]),
  });
  const { status, stdout, stderr } = await run(python(), [DRIVER], { input });
  if (status !== 0)
    throw new Error(`ncclient failed (on Debian: apt-get install python3-ncclient):\n${stderr}`);
  return JSON.parse(stdout);
}

/** Runs a playbook with the example inventory, and returns its exit status and each task's result. */
export async function playbook(port: number, file: string, args: string[] = [], moreEnv = {}) {
  const home = scratch();
  const variables = {
    ansible_port: port,
    ansible_password: ADMIN_PASSWORD,
    ansible_python_interpreter: python(),
  };
  const inventory = join(EXAMPLES, 'ansible/inventory.ini');
  const env = {
    HOME: home,
    LC_ALL: 'C.UTF-8',
    ANSIBLE_STDOUT_CALLBACK: 'ansible.posix.json',
    ANSIBLE_PARAMIKO_LOOK_FOR_KEYS: 'false',
    ...moreEnv,
  };
  const command = ['-i', inventory, '-e', JSON.stringify(variables), ...args, file];
  const { status, stdout, stderr } = await run(program('ansible-playbook', 'ansible'), command, {
    env,
    cwd: home,
  });
  if (!stdout.startsWith('{')) throw new Error(`ansible-playbook failed:\n${stdout}${stderr}`);
  const tasks = JSON.parse(stdout).plays.flatMap((play) => play.tasks);
  return { status, results: tasks.map(({ hosts }) => Object.values(hosts)[0]) };
}

/** Each task is `[netconf module, arguments, task keywords]`. A failed task does not stop the others. */
export async function ansible(port: number, tasks, args: string[] = [], env = {}) {
  const play = {
    hosts: 'signalbox',
    gather_facts: false,
    tasks: tasks.map(([module, options, keywords]) => ({
      [`ansible.netcommon.${module}`]: options,
      ignore_errors: true,
      ...keywords,
    })),
  };
  return (await playbook(port, join(scratch({ 'play.yml': JSON.stringify([play]) }), 'play.yml'), args, env))
    .results;
}

/** OpenSSH's `ssh -s netconf` with a password, reading none of the user's own files. */
export function sshSession(port: number, input: string) {
  const folder = scratch();
  writeFileSync(join(folder, 'askpass'), `#!/bin/sh\necho '${ADMIN_PASSWORD}'\n`, { mode: 0o700 });
  const options = [
    'StrictHostKeyChecking=no',
    `UserKnownHostsFile=${join(folder, 'known')}`,
    'PubkeyAuthentication=no',
  ];
  const args = [
    '-F',
    'none',
    ...options.flatMap((option) => ['-o', option]),
    '-p',
    `${port}`,
    'admin@127.0.0.1',
    '-s',
    'netconf',
  ];
  const env = { SSH_ASKPASS: join(folder, 'askpass'), SSH_ASKPASS_REQUIRE: 'force' };
  return run(program('ssh', 'openssh-client'), args, { input, env });
}
