import { expect, it } from 'vitest';
import { MAIN, scratch } from '../../support/cli.js';
import { python, run } from '../support/outside.js';

/** Runs a server with its log on a pseudo-terminal, stops it once it listens, and prints that log. */
const ON_TERMINAL = `
import os, subprocess, sys
ours, theirs = os.openpty()
server = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, stderr=theirs)
server.stdout.readline()
server.terminate()
server.wait()
os.close(theirs)
sys.stdout.buffer.write(os.read(ours, 4096))
`;

it('logs text on a terminal', async () => {
  const command = [process.execPath, MAIN, 'serve', '--port', '0'];
  const { stdout } = await run(python(), ['-c', ON_TERMINAL, ...command], { cwd: scratch() });
  expect(stdout).toMatch(/^\d{4}-\S+Z INFO {2}stopping signal=SIGTERM\r$/m);
});
