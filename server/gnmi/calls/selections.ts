import type { Work } from '../../../base/index.js';
import { filterTooBig } from '../../../service/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Path } from '../generated/gnmi_pb.js';
import { type ReadTerms, Selection } from '../messages/selection.js';

/** Each path is a read, or a watcher, of its own. */
const MOST_PATHS = 1000;

/** Together, and with their wildcards expanded, the paths may be as large as one filter. */
export function* selectAll(terms: ReadTerms, paths: readonly (Path | undefined)[]): Work<Selection[]> {
  if (paths.length > MOST_PATHS)
    throw new Refusal({
      tag: 'too-big',
      message: `The request has more than ${MOST_PATHS} paths. Split it, or use wildcards.`,
    });
  const { filterElements } = terms.schema.limits;
  const selections: Selection[] = [];
  let elements = 0;
  for (const path of paths) {
    const selection = Selection.of(terms, path);
    elements += selection.filtered.reduce((sum, { length }) => sum + length, 0);
    if (elements > filterElements) throw filterTooBig(filterElements);
    selections.push(selection);
    yield;
  }
  return selections;
}
