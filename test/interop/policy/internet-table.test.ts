import { beforeAll, describe, expect, it } from 'vitest';
import { runToEnd } from '../../../build/base/work.js';
import { Evaluator } from '../../../build/routing/policy/engine/evaluate.js';
import { evaluateTable } from '../../../build/routing/policy/engine/evaluate-table.js';
import { compileChain } from '../../../build/routing/policy/engine/program.js';
import { CHAIN, countsOf, EXPECTED, libraryMaker, loadRoutes } from '../../bench/evaluator-workload.js';
import { reference } from '../support/outside.js';

describe("the benchmark's filter on 911,752 real routes", () => {
  const workload = {};
  beforeAll(async () => void Object.assign(workload, await loadRoutes(reference('data/mrt'))));

  it.each(['ietf', 'openconfig'])(
    "gives BIRD's counts in the %s model, as a table and route by route",
    (model) => {
      const { table, big } = workload;
      const program = runToEnd(compileChain(libraryMaker(model, big)(), CHAIN));
      const result = runToEnd(evaluateTable(program, table));
      expect(countsOf(result)).toEqual(EXPECTED);

      const evaluator = new Evaluator(program);
      const byLocalPref = {};
      let disagreements = 0;
      for (let index = 0; index < table.size; index++) {
        const { disposition, decidedBy, attributes } = evaluator.evaluate(
          table.prefixAt(index),
          table.attributesAt(index),
        );
        if (disposition === 'accept-route')
          byLocalPref[attributes.localPref] = (byLocalPref[attributes.localPref] ?? 0) + 1;
        if (result.verdictAt(index).decidedBy !== decidedBy) disagreements++;
      }
      expect({ byLocalPref, disagreements }).toEqual({ byLocalPref: EXPECTED.byLocalPref, disagreements: 0 });
    },
  );
});
