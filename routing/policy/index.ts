// Routing policy. Each model is read into one form, which is evaluated, advised on and translated.

export { modelOf } from './adapter/chains.js';
export {
  asRefusal,
  contextNamed,
  readRoutes,
  requestedTracer,
  resultToJson,
} from './adapter/evaluate-route.js';
export { checkIdentities } from './adapter/identities.js';
export { CONTEXTS, RIBS, RPKI } from './adapter/modules.js';
export { mentionRouter } from './adapter/visibility.js';
export { createPolicyApplication, type PolicyOptions } from './application.js';
export { mentionRib } from './contexts/access.js';
export {
  type Attachment,
  acceptsNothing,
  settingsOf,
  warnOfChain,
  withRoutesOf,
} from './contexts/attachment.js';
export { attachmentOf, findRib, listAttachments } from './contexts/attachments.js';
export { countChain, hitsOf, type Totals } from './contexts/count.js';
export { outcomeToJson } from './contexts/get-routes.js';
export { readGivenVrps } from './contexts/given-vrps.js';
export { CountGroups } from './contexts/groups.js';
export { loadRoutes, validateIfLoaded } from './contexts/sources.js';
export { Destination } from './engine/destination.js';
export { EvaluationError } from './engine/errors.js';
export { Evaluator, numberDecider, type Outcome } from './engine/evaluate.js';
export { evaluateTable } from './engine/evaluate-table.js';
export {
  differencesFrom,
  type Expectation,
  parseDisposition,
  parseExpectation,
} from './engine/expectation.js';
export { mostClassesFor, NO_CLASS, PrefixClasses } from './engine/prefix-classes.js';
export {
  type CompiledPolicy,
  type CompiledStatement,
  compileChain,
  type Program,
  subjectsOf,
} from './engine/program.js';
export { prefixesNamed, setNamed } from './engine/sets.js';
export { describeVerdict, MOST_STEPS, type Step, type Trace, traceRoute } from './engine/trace.js';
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
export { decideOn, decisionToJson, evaluateIn, type PrefixDecision, ribNamed } from './ribs/best-path.js';
export { inContext, originate, PathMaker } from './ribs/paths.js';
export { Region } from './ribs/region.js';
export { Rib, RibSource, summarizeRib } from './ribs/rib.js';
export { selectBest } from './ribs/selection.js';
export type { PolicyState } from './state.js';
export { outputModules, translate } from './translate/translate.js';
export { chainWarnings, type RunningChain, warningList } from './warnings/chain.js';
export type { EvaluatedRoutes } from './warnings/route-traits.js';
