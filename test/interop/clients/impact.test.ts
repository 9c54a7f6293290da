import { join } from 'node:path';
import { expect, it } from 'vitest';
import { serveProcess } from '../../support/serve-process.js';
import { EXAMPLES, playbook } from '../support/clients.js';

const example = (name) => join(EXAMPLES, 'impact', name);

it('through Ansible, a leak is previewed and refused, and the corrected edit is committed', async () => {
  const server = await serveProcess(['--load', example('edge.xml'), '--routes-dir', example('routes')]);
  const { status, results } = await playbook(server.port, example('leak.yml'));
  expect(results.filter(({ failed }) => failed)).toEqual([]);
  expect(status).toBe(0);
  const [, , leak, refusal, , , , mended] = results;
  expect(leak.msg).toContain('This change would be refused');
  expect(leak.msg).toContain('  Every possible route: changes in 3 chains');
  expect(leak.msg).toContain('Context "transit-b", export: 7 newly accepted of 12 routes');
  expect(refusal.msg).toMatch(/Interlock "no-leak".*would newly accept 7 of its 12 routes/);
  expect(mended.msg).toContain('Context "transit-a", import: 8 modified of 8 routes');

  const { data } = await (await server.connect()).get('/commits | /policy-contexts/context/export');
  expect(data.commits.commit.map(({ operation }) => operation)).toEqual(['load', 'commit']);
  const provider = data['policy-contexts'].context.find(({ name }) => name === 'transit-b');
  expect(provider.export).toMatchObject({ accepted: '3', rejected: '9' });
});
