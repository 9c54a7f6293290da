// What several engines need and none of them owns: their limits, and persistent maps and relations.

export { DEFAULT_FILE_LIMITS, type FileLimits } from './limits.js';
export { Relation } from './relation.js';
export { type EntryReader, updatedMap } from './updated-map.js';
