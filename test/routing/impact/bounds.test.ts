import { expect, it, onTestFinished, vi } from 'vitest';
import { Cancelled } from '../../../base/interruption.js';
import { Job } from '../../../base/job.js';
import { runToEnd } from '../../../base/work.js';
import { buildMessage } from '../../../datastore/message.js';
import { checkMessage } from '../../../validation/message.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { treeOf } from '../../../yang/data/edit.js';
import { toJson } from '../../../yang/json/writer.js';
import { caller } from '../../support/configure.js';
import { errorsOfAsync, fragmentsOf } from '../../support/data.js';
import { BASE, impactOf, interlocks, jsonLines, LEAK } from '../../support/impact.js';
import { ACCEPT, contexts, ietf } from '../../support/policy.js';
import { dynamic, linkState, policy, square, sr } from '../../support/sr-xml.js';

const GUARDED =
  BASE +
  square() +
  sr({ policies: [policy([dynamic()])] }) +
  interlocks({
    name: 'g',
    context: 'peer',
    'newly-accepted': { 'max-routes': 9 },
    'must-stay-up': { color: 1, endpoint: '10.0.0.4' },
  });

it.each([
  ['preview-commit', ''],
  ['simulate-failure', '<each-link/>'],
  ['commit', ''],
])('stops %s wherever it is when the client goes', async (name, parameters) => {
  const system = await impactOf(GUARDED);
  await system.edit(LEAK + linkState('r1-r2', false), 'candidate');
  const { snapshot, datastores } = system;
  const operation = system.schema.operations.find((each) => each.name === name);
  // By this clock, every step takes longer than a slice.
  let [steps, leavesAt, leave] = [0, 0, () => {}];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => {
    if (++steps === leavesAt) leave();
    return 10 * steps;
  });
  onTestFinished(() => clock.mockRestore());
  for (leavesAt of [2, 6, 10]) {
    const client = new AbortController();
    [steps, leave] = [0, () => client.abort()];
    const leaving = { ...caller(), job: new Job({ signal: client.signal }) };
    const input =
      operation && treeOf(operation.input, parameters ? fragmentsOf(operation.input, parameters) : []);
    const request =
      name === 'commit'
        ? datastores.commit(leaving)
        : datastores.invoke(leaving, { operation, at: [], input });
    await expect(request).rejects.toBeInstanceOf(Cancelled);
    expect(steps - leavesAt).toBeLessThan(4);
  }
  expect(system.snapshot).toBe(snapshot);
});

it('refuses a report in which a long name is repeated beyond its limit', async () => {
  const named = Array.from({ length: 70 }, (_, n) => ({
    name: `c${n}`,
    'route-table': 'table',
    ietf: { 'apply-policy': { 'import-policy': 'in' } },
  }));
  const system = await impactOf(BASE + contexts(...named), { table: jsonLines([{ prefix: '11.0.0.0/8' }]) });
  const edit = ietf({ policies: { in: [{ name: 'x'.repeat(1_000_000), actions: ACCEPT }] } });
  expect(await errorsOfAsync(system.preview(edit))).toMatchObject([{ tag: 'too-big' }]);
});

it('builds a long output in turns, whole and in order', async () => {
  const { output } = (await impactOf('')).schema.operations.find(({ name }) => name === 'preview-commit');
  const many = (make) => Array.from({ length: 200 }, (_, n) => make(n));
  const json = {
    text: 'report',
    violation: many((n) => ({ message: `m${n}` })),
    context: [{ name: 'a' }, { name: 'b', group: many((n) => ({ routes: n })) }],
  };
  const work = buildMessage(output, json);
  let [turns, step] = [0, work.next()];
  for (; !step.done; step = work.next()) turns++;
  expect(toJson(output, step.value)).toEqual(json);
  expect(turns).toBeGreaterThanOrEqual(14);
});

it('checks a long input in turns, to its end', async () => {
  const { schema, snapshot } = await impactOf('');
  const { input } = schema.operations.find(({ name }) => name === 'simulate-failure');
  const links = Array.from({ length: 2000 }, (_, n) => `<link>l${n}</link>`).join('');
  const message = new Cursor(
    input,
    treeOf(input, fragmentsOf(input, links)),
    snapshot.root,
    snapshot.root.tree,
  );
  expect([...checkMessage(message)].length).toBeGreaterThanOrEqual(15);
  expect(runToEnd(checkMessage(message))).toEqual([]);
});
