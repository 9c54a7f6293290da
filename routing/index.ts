// The engines. Each has a folder, and is imported through that folder's own entry point.
// This one has what spans them all.

export { ROUTING_KNOWLEDGE } from './model-knowledge.js';
