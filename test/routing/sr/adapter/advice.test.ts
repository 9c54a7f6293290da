import { expect, it } from 'vitest';
import { runToEnd } from '../../../../base/work.js';
import { adviceFor } from '../../../../routing/sr/adapter/advice.js';
import { formatPath } from '../../../../yang/data/path.js';
import { headend } from '../../../support/headend.js';
import { explicit, LINE, policy, sr } from '../../../support/sr-xml.js';

it('remarks on a policy that is down or goes astray, but not on one that is shut down', async () => {
  const policies = [
    policy([explicit('good')]),
    policy([explicit('empty')], { color: 2 }),
    policy([explicit('short')], { color: 3 }),
    policy([explicit('empty')], { color: 4, 'admin-state': 'DOWN' }),
  ];
  const server = await headend(LINE, sr({ lists: { good: [16004], empty: [], short: [16003] }, policies }));
  const remarks = runToEnd(adviceFor(server.engine(), server.snapshot.root));
  expect(remarks.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([
    'sr-policy-down: For the policy of color 2 to 10.0.0.4, no path is valid. Segment list "empty" is invalid: it is empty.',
    'sr-path-warning: For the policy of color 3 to 10.0.0.4: Segment list "short" ends at node "r3", and not at 10.0.0.4.',
  ]);
  expect(formatPath(remarks[0].path)).toMatch(/policy\[color='2'\]\[endpoint='10.0.0.4'\]$/);
});
