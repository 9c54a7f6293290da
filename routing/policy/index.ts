// Routing policy. Each model is read into one form, which is evaluated, advised on and translated.

export { modelOf } from './adapter/chains.js';
export { contextNamed, readRoutes, requestedTracer, resultToJson } from './adapter/evaluate-route.js';
export { checkIdentities } from './adapter/identities.js';
export { CONTEXTS } from './adapter/modules.js';
export { createPolicyApplication, type PolicyOptions } from './application.js';
export { type Attachment, attachmentOf, selectRoutes, settingsOf } from './contexts/attachment.js';
export { hitsOf, type Totals } from './contexts/count.js';
export { outcomeToJson } from './contexts/get-routes.js';
export { Destination } from './engine/destination.js';
export { EvaluationError } from './engine/errors.js';
export { Evaluator, type Outcome } from './engine/evaluate.js';
export { evaluateTable } from './engine/evaluate-table.js';
export { mostClassesFor, NO_CLASS, PrefixClasses } from './engine/prefix-classes.js';
export {
  type CompiledPolicy,
  type CompiledStatement,
  compileChain,
  type Program,
  subjectsOf,
} from './engine/program.js';
export { prefixesNamed, setNamed } from './engine/sets.js';
export { MOST_STEPS, type Step, type Trace, traceRoute } from './engine/trace.js';
export { type PrefixRange, PrefixTrie, PrefixTrieDraft } from './matching/prefix-trie.js';
export {
  DIRECTIONS,
  type Direction,
  type Disposition,
  type Environment,
  emptyLibrary,
  type Library,
  type MemberSetKind,
  MODEL_NAMES,
  type ModelName,
  type Statement,
  setsNamedBy,
  subjectKey,
} from './model.js';
export { pathsOf, READERS } from './readers/models.js';
export { dispositionOf } from './readers/reader.js';
export type { PolicyState } from './state.js';
export { outputModules, translate } from './translate/translate.js';
export { chainWarnings, type RunningChain, warningList } from './warnings/chain.js';
export type { EvaluatedRoutes } from './warnings/route-traits.js';
