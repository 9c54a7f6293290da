// BIRD 2 as an oracle and a baseline. It has no kernel or device protocol, and one unix socket in a folder
// of its own. A BGP protocol needs `strict bind`, or BIRD listens on all addresses. Plain JavaScript, since the benchmark runs it without a compiler.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';

/** A static route with BGP attributes. `more` has further filter statements. */
export function birdRoute(prefix, asPath, communities, more = '') {
  const path = asPath.toReversed().map((asn) => ` bgp_path.prepend(${asn});`);
  const added = communities.map((value) => ` bgp_community.add((${value >>> 16},${value & 0xffff}));`);
  const body = `${path.join('')}${added.join('')}${more}`;
  return `route ${prefix} blackhole${body ? ` {${body} }` : ''};`;
}

/** Resolves once `routeCount` routes are in its tables. `path` is that of the bird program. */
export async function startBird(path, configuration, routeCount) {
  const cwd = mkdtempSync(join(tmpdir(), 'signalbox-bird-'));
  const head = 'router id 127.0.0.1;\nlog stderr { warning, error, fatal };\n';
  const write = (text) => writeFileSync(join(cwd, 'bird.conf'), head + text);
  write(configuration);
  const child = spawn(path, ['-f', '-c', 'bird.conf', '-s', 'bird.ctl'], {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const ended = once(child, 'close');
  const bird = {
    async ask(command) {
      const birdc = join(dirname(path), 'birdc');
      return (await promisify(execFile)(birdc, ['-s', 'bird.ctl', command], { cwd, maxBuffer: 2 ** 30 }))
        .stdout;
    },
    /** Changed filters take effect on the routes that it has only at a `reload`. */
    async configureSoftly(text) {
      write(text);
      const answer = await bird.ask('configure soft');
      if (!answer.includes('Reconfigured')) throw new Error(answer);
    },
    /** Like `Promise.all`. BIRD may sleep for three seconds with messages still to send, and a command wakes it. */
    async awaitAll(promises) {
      const all = Promise.all(promises);
      while (!(await Promise.race([all, setTimeout(100)]))) await bird.ask('show status');
      return all;
    },
    log: () => log,
    cpuSeconds: () => Number(readFileSync(`/proc/${child.pid}/schedstat`, 'utf8').split(' ')[0]) / 1e9,
    async stop() {
      child.kill('SIGKILL');
      await ended;
      rmSync(cwd, { recursive: true });
    },
  };
  const deadline = Date.now() + 300_000;
  for (let answer = ''; !answer.includes(`Total: ${routeCount} of`); await setTimeout(200)) {
    if (child.exitCode !== null || Date.now() > deadline) {
      await bird.stop();
      throw new Error(`BIRD did not load its ${routeCount} routes: ${log}${answer}`);
    }
    answer = await bird.ask('show route table all count').catch(() => '');
  }
  return bird;
}
