import { expect, it } from 'vitest';
import { serve } from '../../support/server.js';
import { deny, group, nacm, ruleList } from './nacm.js';

it('gives a container the same origin with and without hidden data in it', async () => {
  const server = await serve({
    yang: 'container site { leaf floors { type uint8; default 2; } leaf code { type string; } }',
  });
  const admin = await server.connect();
  const rules = ruleList('main', 'staff', [deny('read', { path: '/t:site/t:code' })]);
  expect((await admin.edit('running', nacm(group('staff', 'ann') + rules))).errors).toEqual([]);
  const ann = await server.connectAs('ann');
  const origins = async (client) => {
    const { text } = await client.getData('operational', '<xpath-filter>/site</xpath-filter><with-origin/>');
    return [...text.matchAll(/<(\w+) [^>]*origin="[\w-]+:(\w+)"/g)].map(
      ([, node, origin]) => `${node} ${origin}`,
    );
  };

  expect(await origins(admin)).toEqual(['site default', 'floors default']);
  expect(await origins(ann)).toEqual(['site intended', 'floors default']);
  expect((await admin.edit('running', '<site xmlns="urn:test"><code>1234</code></site>')).errors).toEqual([]);
  expect(await origins(ann)).toEqual(['site intended', 'floors default']);
});
