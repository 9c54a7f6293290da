// Copies of the project, so that no test builds, packs or installs in the checkout itself.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { program, run } from './outside.js';

/** Without what the `npm run` around the tests has set, which would point npm at the checkout. */
export const SHELL_ENV = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) =>
        /^npm_(package|lifecycle|command|config_local_prefix)|^(INIT_CWD|NODE_ENV)$/.test(name),
      )
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, ''),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

/** The standard output of a program that must succeed. */
export async function succeed(path, args, options = {}) {
  const { status, stdout, stderr } = await run(path, args, {
    ...options,
    env: { ...SHELL_ENV, ...options.env },
  });
  expect(status, `${path} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

export const git = (cwd, ...args) => succeed(program('git', 'git'), args, { cwd });

/** The files that a commit of the working tree would hold. */
export async function sourceFiles() {
  const listed = await git('.', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  return listed.split('\0').filter((file) => existsSync(file));
}

export function copyFiles(files, folder) {
  for (const file of files) cpSync(file, join(folder, file));
}
