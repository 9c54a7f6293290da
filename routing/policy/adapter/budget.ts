import { quoted } from '../../../base/index.js';
import type { Schema } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import { describeExcess, isOverBudget } from '../compiled-size.js';
import type { Library, SetName } from '../model.js';
import { pathsOf } from '../readers/models.js';

function largestSet({ memberSets }: Library): SetName | undefined {
  let largest: (SetName & { readonly bytes: number }) | undefined;
  for (const [kind, sets] of memberSets) {
    sets.forEachPair((name, { compiledBytes: bytes }) => {
      if (bytes > (largest?.bytes ?? 0)) largest = { kind, name, bytes };
    });
  }
  return largest;
}

/** A library that is over its budget already may shrink, so that it can be repaired in several commits. */
export function checkBudget(schema: Schema, before: Library | undefined, after: Library): void {
  if (!isOverBudget(after) || after.compiledBytes <= (before?.compiledBytes ?? 0)) return;
  const set = largestSet(after);
  const largest = set ? ` The largest set is the ${set.kind}-set ${quoted(set.name)}.` : '';
  throw new Refusal({
    tag: 'resource-denied',
    path: set && pathsOf(schema, after, set)[0],
    message: `The routing policy is too large: ${describeExcess(after)}.${largest}`,
  });
}
