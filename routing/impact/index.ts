// The difference between two states of the engines: previews, simulated failures and interlocks.

export { createImpactApplication } from './application.js';
export { prove } from './claims/standing.js';
export { type Engines, statesOf } from './comparison.js';
export { isIncomplete, preview } from './preview.js';
export { describePreview } from './report/prose.js';
