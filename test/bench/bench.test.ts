import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { parsePeer } from './servers/peer.js';
import { checkWhole, configuration, entry } from './workload.js';

describe('the benchmark', () => {
  it('drives a real server and prints a table', () => {
    const main = fileURLToPath(new URL('main.js', import.meta.url));
    const args = ['--no-netconfd', '--parts', 'memory', '--sizes', '100', '--commits', '2'];
    const report = execFileSync(process.execPath, [main, ...args], { encoding: 'utf8', stdio: 'pipe' });
    expect(report).toMatch(/^\| Memory after 2 more commits \| 100 \| [\d.]+ MB \|$/m);
    expect(report).toContain('Not run: netconfd, Netopeer2, Clixon.');
  });

  it('loads the same entries in batches as in one message', () => {
    const batches = configuration(1234, { batch: 500 });
    expect(batches).toHaveLength(3);
    expect(() => checkWhole(batches.join(''), 1234)).not.toThrow();
  });

  it.each([
    ['lacks an entry', ''],
    ['has one entry in place of another', entry(8)],
    ['has an entry too many', entry(7) + entry(200)],
  ])('refuses a reply that %s', (_, replacement) => {
    const [whole] = configuration(200);
    expect(() => checkWhole(whole.replace(entry(7), replacement), 200)).toThrow();
  });

  it('takes only a loopback address for a peer, and no name that would have to be resolved', () => {
    const settings = 'name=peer,port=2022,user=admin,password=secret';
    expect(parsePeer(`${settings},host=127.0.0.2`).name).toBe('peer');
    expect(() => parsePeer(`${settings},host=localhost`)).toThrow('must be a loopback address');
  });
});
