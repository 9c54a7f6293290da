import { setFlagsFromString } from 'node:v8';

const GROWTH_PERCENT = 20;

/**
 * Where memory is plentiful, V8 lets a heap grow to four times its live data before it collects, and a
 * server would keep all that. An operator's own choice on the command line of node stands.
 */
export function keepHeapSmall(): void {
  // V8 would give up on a heap that stays four fifths full, which a commit that was just let in may make it.
  setFlagsFromString('--no-detect-ineffective-gcs-near-heap-limit');
  if (process.execArgv.some((flag) => /^--heap[-_]growing[-_]percent/.test(flag))) return;
  setFlagsFromString(`--heap-growing-percent=${GROWTH_PERCENT}`);
}
