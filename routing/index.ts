// The engines. Each has a folder, and is imported through that folder's own entry point.
// This one has what spans them all.

export { isBgpq4 } from './bgpq4.js';
export { readBgpq4, withTreeHint } from './bgpq4-sets.js';
export { ROUTING_KNOWLEDGE } from './model-knowledge.js';
