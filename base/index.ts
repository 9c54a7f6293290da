// What is about neither networks nor YANG: sliced work and its pacer, the memory guard, queues, maps and wording.

export { Fifo } from './fifo.js';
export { hasCode, makePrivateDirectory, syncDirectory, writePrivateFile } from './files.js';
export {
  type Arrival,
  assertFitsHeap,
  HEAP_RESERVE,
  HeapGuard,
  type HeapLimits,
  keepHeapSmall,
  shareOfHeap,
} from './heap.js';
export { Cancelled, Interruption, OutOfMemory } from './interruption.js';
export { Job } from './job.js';
export { addTo, groupBy } from './multimap.js';
export { packagePath } from './package-path.js';
export { Queue } from './queue.js';
export { SharedResult, SharedWork } from './shared-work.js';
export { sortRows } from './sort-rows.js';
export { differences, forEachDifference, SortedMap, sortedMapOf } from './sorted-map.js';
export { jsonText, printable, printableJsonLine, printableName } from './text/escape.js';
export { splitText, startOfCharacter } from './text/split.js';
export { closest, didYouMean } from './text/suggest.js';
export { alternatives, counted, grouped, oneLine, quoted, shortened, sizeText } from './text/wording.js';
export { due, inTurns, LONGEST_TIMER_MS, runToEnd, type Work } from './work.js';
