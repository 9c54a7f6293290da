// RFC 9256 §5.1 checks only the first SID, so a policy can stay up on a list that a failure has cut.
import { expect, it } from 'vitest';
import { runToEnd } from '../../../../base/work.js';
import { withFailures } from '../../../../routing/sr/failures.js';
import { activePath } from '../../../../routing/sr/result.js';
import { listPathWarnings } from '../../../../routing/sr/warnings.js';
import { headend } from '../../../support/headend.js';
import { explicit, link, network, policy, router, sr } from '../../../support/sr-xml.js';

/** A ring r1 r2 r3 r4 r5, with a stub r6 on r2. */
const RING = network([
  ...[1, 2, 3, 4, 5, 6].map((n) => router(n, { locator: { prefix: `fc00:${n}::/32` } })),
  ...['12', '23', '34', '45', '15', '26'].map(([a, b]) =>
    link(a, b, { srlg: a + b, 'end-x-sid': `fc00:${a}:e${b}::` }),
  ),
]);

async function outcome(lists, failures) {
  const weights = Object.fromEntries(Object.keys(lists).map((name) => [name, 1]));
  const intact = (await headend(RING, sr({ lists, policies: [policy([explicit(weights)])] }))).engine();
  return [intact, runToEnd(withFailures(intact, failures))].map((state) => {
    const [only] = state.policies.values();
    return { loss: activePath(only).loss, warnings: listPathWarnings(only, state.network) };
  });
}

it.each([
  [[16002, 16003, 16004], { nodes: ['r3'] }, 'segment 2 (label 16003) leads to node "r3", which is down'],
  [
    [16002, 16003, 16005, 16004],
    { nodes: ['r3'] },
    'segment 2 (label 16003) leads to node "r3", which is down',
  ],
  [[16002, 15023, 16004], { nodes: ['r3'] }, 'is link "r2-r3" to node "r3", which is down'],
  [[16002, 15023, 16005, 16004], { links: ['r2-r3'] }, '(label 15023) is link "r2-r3", which is down'],
  [[16003, 15034], { srlgs: [34] }, '(label 15034) is link "r3-r4", which is down'],
  [[16002, 16006, 16004], { links: ['r2-r6'] }, 'cannot be reached from node "r2"'],
  [['fc00:2::', 'fc00:3::', 'fc00:5::', 'fc00:4::'], { nodes: ['r3'] }, 'leads to node "r3", which is down'],
  [['fc00:2:e3::', 'fc00:4::'], { links: ['r2-r3'] }, '(SID fc00:2:e3::) is link "r2-r3", which is down'],
])('says that %j loses its traffic with %j', async (list, failures, cause) => {
  const [before, after] = await outcome({ list }, failures);
  expect(before).toEqual({ loss: undefined, warnings: [] });
  expect(after.loss).toBe('all');
  expect(after.warnings[0]).toContain(cause);
  expect(after.warnings).toContain('The traffic on segment list "list" is lost.');
});

it('says that some traffic is lost when another list still arrives', async () => {
  const [, after] = await outcome({ cut: [16002, 16003, 16004], whole: [16005, 16004] }, { nodes: ['r3'] });
  expect(after).toEqual({
    loss: 'some',
    warnings: [expect.stringContaining('which is down'), 'The traffic on segment list "cut" is lost.'],
  });
});

it('claims no loss where the IGP goes round the failure, or for a label that it does not know', async () => {
  expect((await outcome({ list: [16002, 16004] }, { nodes: ['r3'] }))[1]).toEqual({ warnings: [] });
  expect((await outcome({ list: [16002, 99999] }, { nodes: ['r3'] }))[1]).toEqual({
    warnings: ['The path cannot be followed as far as 10.0.0.4.'],
  });
});
