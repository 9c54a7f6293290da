// Compiling is most of a server's start, and a schema is immutable, so the tests of one process share their schemas.
import * as loader from '../../yang/compiler/load.js';
import { testLimits } from './limits.js';
import { isModuleFolder } from './module-folders.js';

const MOST_KEPT = 16;
const compile = loader.loadSchema;
/** The one that was used last comes last. */
const kept = new Map();

/** A schema keeps its limits, so one that follows `testLimits` is not the same as one with their present values. */
function describeLimits(limits) {
  const follows = limits === testLimits || Object.prototype.isPrototypeOf.call(testLimits, limits);
  return follows ? { following: testLimits, own: limits === testLimits ? {} : limits } : limits;
}

function loadShared(options) {
  const { sources, limits, ...rest } = options;
  // A test may rewrite any other folder.
  if (sources || !(rest.yangDirs ?? []).every(isModuleFolder)) return compile(options);
  const key = JSON.stringify([rest, describeLimits(limits)]);
  const schema = kept.get(key) ?? compile(options);
  kept.delete(key);
  kept.set(key, schema);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  return schema;
}

// Not a spy, which would keep every result, and which a test could restore.
Object.defineProperty(loader, 'loadSchema', { value: loadShared });
