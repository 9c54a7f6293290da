// Routing policy. Each model is read into one form, which is evaluated, advised on and translated.

export {
  type ChainRequest,
  type ChosenChain,
  chooseChain,
  readChainRequest,
} from './adapter/chain-request.js';
export { environmentOf } from './adapter/chains.js';
export {
  asRefusal,
  readRoutes,
  requestedTracer,
  resultToJson,
} from './adapter/evaluate-route.js';
export { checkIdentities } from './adapter/identities.js';
export { CONTEXTS, RIBS, RPKI } from './adapter/modules.js';
export { mentionAllChains, mentionRouter } from './adapter/visibility.js';
export { type Advice, makeAdvice } from './advice.js';
export { createPolicyApplication, type PolicyOptions } from './application.js';
export { mentionRib } from './contexts/access.js';
export {
  type Attachment,
  acceptsNothing,
  hasSameProgram,
  settingsOf,
  warnOfChain,
  withRoutesOf,
} from './contexts/attachment.js';
export { attachmentOf, findRib, listAttachments } from './contexts/attachments.js';
export { countChain, hitsOf, type Totals } from './contexts/count.js';
export { outcomeToJson } from './contexts/get-routes.js';
export { readGivenVrps } from './contexts/given-vrps.js';
export { CountGroups } from './contexts/groups.js';
export { loadedVrps, loadRoutes, validateIfLoaded } from './contexts/sources.js';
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
export { LISTS, prefixesNamed, setNamed } from './engine/sets.js';
export { describeVerdict, MOST_STEPS, type Step, type Trace, traceRoute } from './engine/trace.js';
export { inBothSpellings } from './matching/addresses.js';
export { Automaton, type State as AutomatonState } from './matching/automaton.js';
export type { LanguageState } from './matching/language-parts.js';
export { MatchCache } from './matching/match-cache.js';
export { formatAsdot, spellingOf } from './matching/notations.js';
export { canHavePatterns } from './matching/pattern-uses.js';
export { type PrefixRange, PrefixTrie, PrefixTrieDraft } from './matching/prefix-trie.js';
export { RANGE_COLUMNS, readRow, rowsOf, writeRows } from './matching/range-rows.js';
export { type Family, listFamilies, type View, type Viewer } from './matching/value-families.js';
export {
  type Action,
  type ActionOf,
  type Assignment,
  type Chain,
  type CommunityKind,
  type Condition,
  type ConditionOf,
  DIRECTIONS,
  type Direction,
  type Disposition,
  definitionOf,
  type Environment,
  emptyLibrary,
  type Library,
  type Literal,
  type MatchOption,
  type Member,
  type MemberSet,
  type MemberSetKind,
  MODEL_NAMES,
  type ModelName,
  type Pattern,
  type Policy,
  type PrefixSet,
  type Quantity,
  type Statement,
  type Subject,
  setsNamedBy,
  statementsOf,
  subjectKey,
} from './model.js';
export { pathsOf, READERS } from './readers/models.js';
export { dispositionOf } from './readers/reader.js';
export { decideOn, decisionToJson, evaluateIn, type PrefixDecision, ribNamed } from './ribs/best-path.js';
export { inContext, ORIGINATED, ORIGINATOR, originate, PathMaker } from './ribs/paths.js';
export { Region } from './ribs/region.js';
export { Rib, RibSource, summarizeRib } from './ribs/rib.js';
export { selectBest } from './ribs/selection.js';
export type { PolicyState } from './state.js';
export { outputModules, translate } from './translate/translate.js';
export { chainWarnings, type RunningChain, warningList } from './warnings/chain.js';
export type { EvaluatedRoutes } from './warnings/route-traits.js';
