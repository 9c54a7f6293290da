// Whether a tree is valid, judged whole or from a change. A `Rule` adds what YANG cannot say.

export { validateChange } from './from-change.js';
export { checkMessage } from './message.js';
export { Plan } from './plan.js';
export { type Rule, refuse } from './rule.js';
export { settleWhens } from './settle-whens.js';
export { whenError } from './structure.js';
export type { Indexes } from './value-index.js';
