// Origin validation (RFC 6811): the reader of VRP files, and the state of a route.

export { readVrps } from './file.js';
export { validateRoute, validateTable } from './validate.js';
export type { Vrp } from './vrp-index.js';
export { Vrps } from './vrps.js';
