// Answers that hold for every possible route. Each is a proof, a route that the evaluator has confirmed, or the cause
// for which it is unknown.

export { createProofApplication, parseRange } from './application.js';
export {
  type Flow,
  flowBetween,
  flowFromOrigin,
  flowOf,
  flowsOfAnyPath,
  type Stage,
  toTrie,
} from './flow.js';
export { createAnalyser } from './operations/advice.js';
export {
  checkEquivalence,
  DIFFERENCES,
  describeEquivalence,
  type EquivalenceReport,
} from './operations/equivalent.js';
export { describeSearch, search } from './operations/search.js';
export { type FlowComparison, Prover, type Verdict, type Witness } from './prover.js';
export { listStages } from './question.js';
export {
  type Decision,
  type DifferenceReport,
  describeDecision,
  describeDifference,
  describeExample,
  describeExtent,
  describeRanges,
  type ExampleReport,
  type RangeReport,
  reportDecision,
  reportDifference,
  reportExample,
  reportOutcome,
} from './report.js';
export { compareWithExamples } from './with-vrps.js';
