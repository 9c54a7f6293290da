// The processes and folders of a run, none of which outlives it. Needs Linux's /proc.
import { spawn } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const root = mkdtempSync(join(tmpdir(), 'signalbox-bench-'));
const running = new Set();

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export const scratchFolder = () => mkdtempSync(join(root, 'part-'));

export function reference(path) {
  const found = resolve(process.env.SIGNALBOX_REFERENCE_DIR ?? '../shared', path);
  if (existsSync(found)) return found;
  throw new Error(`${found} is missing. Set SIGNALBOX_REFERENCE_DIR to the folder of reference files.`);
}

/** Its output goes to the file `log`, so that reading it costs this process nothing. */
export function launch(command, args, log, env = {}) {
  const output = openSync(log, 'w');
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', output, output] });
  closeSync(output);
  running.add(child);
  child.on('error', (error) => appendFileSync(log, error.message));
  const ended = new Promise((done) => child.on('close', done)).finally(() => running.delete(child));
  const text = () => readFileSync(log, 'utf8');
  return {
    pid: child.pid,
    /** Resolves to the exit status. */
    ended,
    text,
    /** Resolves to the first truthy result of `look(output)`. */
    async until(look, intervalMs = 5) {
      for (; running.has(child); await setTimeout(intervalMs)) {
        const found = look(text());
        if (found) return found;
      }
      throw new Error(`${command} ended: ${text().slice(-2000)}`);
    },
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      await ended;
    },
  };
}

/** `field` is VmRSS, or VmHWM for the peak. A megabyte is a million bytes. */
export function megabytes(pid, field = 'VmRSS') {
  const [, kibibytes] = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return (kibibytes * 1024) / 1e6;
}

/** The peak starts again from what the process holds now. */
export function resetPeak(pid) {
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
}

function cpuTicks(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return Number(fields[11]) + Number(fields[12]);
}

/** Waits out background work, such as a checkpoint, for two minutes at most. Resolves to the time that it ended. */
export async function settle(pid) {
  for (const end = Date.now() + 120_000; ; ) {
    const [time, before] = [Date.now(), cpuTicks(pid)];
    await setTimeout(300);
    if (cpuTicks(pid) - before <= 2 || time > end) return time;
  }
}
