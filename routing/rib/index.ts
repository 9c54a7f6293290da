// What BGP does around policy: the rules of a session on import and on export, and the choice of best paths.

export { Candidates, type Selection, splitByDestination } from './candidates.js';
export { assessPath, DECISION_STEPS, Decider, type DecisionStep, type Standing } from './decision.js';
export {
  BGP_RULES,
  type BgpRule,
  classifySender,
  createSessionRules,
  DEFAULT_LOCAL_PREF,
  MOST_AIGP,
  NO_ADVERTISE,
  NO_EXPORT,
  NO_EXPORT_SUBCONFED,
  SETS_MED,
  SETS_NEXT_HOP,
  type Session,
  type SessionRules,
} from './session.js';
export { describeAssumption, describeLoss, describeRule } from './words.js';
