import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { checkCalls, NO_CALLS } from '../../../routing/policy/call-graph.js';

const check = (graph, added, removed = []) =>
  runToEnd(checkCalls(graph, { added, removed, deletedPolicies: [] }));
const call = (caller, callee) => ({ caller: String(caller), callee: String(callee) });

/** Calls to policies that call nothing can be struck out, until only cycles and their callers are left. */
function hasCycle(calls) {
  const left = calls.filter(({ callee }) => calls.some(({ caller }) => caller === callee));
  return left.length === calls.length ? left.length > 0 : hasCycle(left);
}

describe('the call graph', () => {
  it('finds a cycle exactly when a change makes one', () => {
    const calls = fc.array(
      fc.tuple(fc.nat(7), fc.nat(7)).map(([a, b]) => call(a, b)),
      { maxLength: 3 },
    );
    const changes = fc.array(fc.tuple(calls, fc.array(fc.nat(), { maxLength: 2 })), { minLength: 40 });
    const property = fc.property(changes, (steps) => {
      let [graph, accepted] = [NO_CALLS, []];
      for (const [added, picks] of steps) {
        const next = [...accepted];
        const removed = picks.flatMap((pick) => next.splice(pick % next.length, 1));
        next.push(...added);
        const result = check(graph, added, removed);
        expect(result.cycles.length > 0).toBe(hasCycle(next));
        for (const cycle of result.cycles) {
          for (const [i, name] of cycle.entries())
            expect(next).toContainEqual(call(name, cycle[(i + 1) % cycle.length]));
        }
        if (result.cycles.length === 0) [graph, accepted] = [result.graph, next];
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('still finds cycles after more insertions at one place than floats have room for', () => {
    let { graph } = check(NO_CALLS, [call('top', 0), call(0, 'bottom')]);
    for (let i = 1; i <= 200; i++) {
      const result = check(graph, [call('top', i), call(i, i - 1)], [call('top', i - 1)]);
      expect(result.cycles).toEqual([]);
      graph = result.graph;
      expect(check(graph, [call(i - 1, i)]).cycles).toHaveLength(1);
    }
    expect(check(graph, [call('bottom', 'top')]).cycles[0]).toHaveLength(203);
  });
});
