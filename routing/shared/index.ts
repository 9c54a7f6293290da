// What several engines need and none of them owns: their limits, and persistent maps and relations.

export { DEFAULT_FILE_LIMITS, DEFAULT_PROOF_LIMITS, type FileLimits, type ProofLimits } from './limits.js';
export { examplesItem, type Item, item, shown, toMarkdown, toText } from './outline.js';
export { Relation } from './relation.js';
export { encodeReport } from './report-output.js';
export { type EntryReader, updatedMap } from './updated-map.js';
