import { due, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { type Attachment, hasSameProgram, settingsOf } from '../contexts/attachment.js';
import type { VrpSource } from '../contexts/tables.js';

/** All that a RIB's best paths depend on. */
export interface RibDefinition {
  readonly name: string;
  readonly localAs: number;
  /** By their text. */
  readonly originated: ReadonlyMap<string, Prefix>;
  /** Those that can accept a route, by context name. Some may have no table. */
  readonly imports: readonly Attachment[];
  readonly vrps: VrpSource | undefined;
}

/** Whether the two are sure to give the same best paths. No route is looked at. */
export function* isSameDefinition(a: RibDefinition, b: RibDefinition): Work<boolean> {
  if (a.localAs !== b.localAs || a.vrps !== b.vrps) return false;
  if (a.imports.length !== b.imports.length || a.originated.size !== b.originated.size) return false;
  for (const prefix of a.originated.keys()) {
    if (!b.originated.has(prefix)) return false;
    if (due()) yield;
  }
  for (const [index, ours] of a.imports.entries()) {
    const theirs = b.imports[index] as Attachment;
    const isAlike =
      ours.context === theirs.context &&
      ours.source === theirs.source &&
      settingsOf(ours) === settingsOf(theirs);
    if (!isAlike || !(yield* hasSameProgram(ours, theirs))) return false;
    yield;
  }
  return true;
}
