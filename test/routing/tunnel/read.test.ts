import { expect, it } from 'vitest';
import { definitionsAfter } from '../../../routing/tunnel/adapter/read.js';
import { Change } from '../../../yang/data/change.js';
import { providerEdge } from '../../support/provider-edge.js';
import { sequence, tunnelPolicies } from '../../support/tunnel-xml.js';

it('offers other sessions a turn while it takes in many deletions', async () => {
  const policies = Array.from({ length: 1000 }, (_, i) => [`p${i}`, sequence('lsp')]);
  const edge = await providerEdge();
  const empty = edge.snapshot.root;
  await edge.edit(tunnelPolicies(Object.fromEntries(policies)));

  const work = definitionsAfter(edge.engine().catalog, new Change(edge.snapshot.root, empty));
  let offers = 0;
  let step = work.next();
  for (; !step.done; step = work.next()) offers++;

  expect(step.value.policies.size).toBe(0);
  expect(offers).toBeGreaterThan(5);
});
