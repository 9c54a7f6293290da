// What the interop tests need from outside the clone. A missing piece fails its test; nothing is skipped.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

const referenceDir = resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared');

/** The path of a reference file or folder, such as `reference('yang/published')`. */
export function reference(...parts: string[]) {
  const path = join(referenceDir, ...parts);
  if (!existsSync(path)) {
    throw new Error(`${path} is missing. Set SIGNALBOX_REFERENCE_DIR to the folder of reference files.`);
  }
  return path;
}

/** The path of a program on PATH or in /usr/sbin, or of a file that a Debian package installs. */
export function program(name: string, debianPackage: string) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((folder) => resolve(folder, name)).find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`${name} is missing. On Debian: apt-get install ${debianPackage}`);
  return path;
}

/** Debian has none. It is looked for on PATH, and where `.ci/run` installs it. */
export function grpcurl() {
  const tools = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'signalbox/tools/bin');
  const folders = [...(process.env.PATH ?? '').split(delimiter), tools];
  const path = folders.map((folder) => resolve(folder, 'grpcurl')).find((candidate) => existsSync(candidate));
  if (!path) throw new Error('grpcurl is missing. conda-forge has it, and .ci/run installs it from there.');
  return path;
}

/** Debian's Python, which sees the python3-* packages. */
export const python = () => program(process.env.SIGNALBOX_PYTHON ?? '/usr/bin/python3', 'python3');

/** Runs a program to its end. A failure is a result, so that tests can assert on it. */
export function run(path: string, args: string[], { input = '', env = {}, cwd = process.cwd() } = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((done) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 30 };
    const child = execFile(path, args, options, (_, stdout, stderr) =>
      done({ status: child.exitCode ?? -1, stdout, stderr }),
    );
    child.stdin?.on('error', () => undefined).end(input);
  });
}
