import { describe, expect, it } from 'vitest';
import { createSessionRules, SETS_NEXT_HOP } from '../../../routing/rib/index.js';
import { attributesOf } from '../../../routing/routes/index.js';

const OWN = '192.0.2.254';
const MOST = 2n ** 64n - 1n;

describe('the AIGP of a route to an internal neighbour (RFC 7311 §3.4.3)', () => {
  const rules = createSessionRules(
    { direction: 'export', peerAs: 64496, recipients: [] },
    { localAs: 64496, localAddresses: [OWN] },
  );

  it.each([
    ['stays with the next hop', 'client', '192.0.2.1', 30, 5n, 5n],
    ['grows by the cost of the old next hop if the router takes its place', 'client', OWN, 30, 5n, 35n],
    ['grows by 1 if that cost is 0', 'client', OWN, 0, 5n, 6n],
    ['grows by 1 if that cost is unknown', 'client', OWN, undefined, 5n, 6n],
    ['does not wrap', 'client', OWN, 30, MOST - 1n, MOST],
    ['is not added to a route without one', 'client', OWN, 30, undefined, undefined],
    ["stays on the router's own route", 'local', OWN, 30, 5n, 5n],
  ])('%s', (_, kind, nextHop, igpCost, aigp, sent) => {
    const route = attributesOf({ aigp, nextHop, sender: { kind, igpCost } });
    expect(rules.release(route, nextHop === OWN ? SETS_NEXT_HOP : 0, 4).aigp).toBe(sent);
  });
});
