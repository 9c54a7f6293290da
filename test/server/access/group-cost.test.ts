import { expect, it, onTestFinished, vi } from 'vitest';
import { WITHHELD_REASON } from '../../../datastore/disclosure.js';
import { UserRights } from '../../../service/access/rights.js';
import { routingServer } from '../../fuzz/support/routing-server.js';
import { hide } from '../../support/disclosure.js';
import { dynamic, policy, square, sr } from '../../support/sr-xml.js';
import { group, nacm, ruleList } from './nacm.js';

const POLICY = '/ietf-routing:routing/ietf-sr-policy:segment-routing/sr-policy/policies/policy';

/** The square has two disjoint paths, so the group's other members are down. */
async function readGroup(size, hidden) {
  const member = dynamic({ 'disjoint-path': { 'group-id': 1 } });
  const policies = Array.from({ length: size }, (_, i) => policy([member], { color: i + 1 }));
  const rules = nacm(group('staff', 'ann') + ruleList('main', 'staff', [hide(hidden)]));
  const { server } = await routingServer(square() + sr({ policies }) + rules);
  const ann = await server.connectAs('ann');
  const permits = vi.spyOn(UserRights.prototype, 'permits').mockClear();
  onTestFinished(() => permits.mockRestore());
  const { text } = await ann.get('/routing');
  return { checks: permits.mock.calls.length, reasons: text.match(/(?<=<invalid-reason[^>]*>)[^<]+/g) };
}

it('checks access for the state of a disjoint group in proportion to its size', async () => {
  const small = await readGroup(20, '/ietf-interfaces:interfaces');
  const large = await readGroup(60, '/ietf-interfaces:interfaces');
  expect(large.reasons).not.toContain(WITHHELD_REASON);
  expect(large.checks).toBeLessThan(3.5 * small.checks);
});

it("withholds a large group's reasons from a user who may not read its last member", async () => {
  const { reasons } = await readGroup(20, `${POLICY}[color='20']`);
  expect(new Set(reasons)).toEqual(new Set([WITHHELD_REASON]));
});
