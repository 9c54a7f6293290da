// One direction of one context as plain values: which chain runs on which routes.

import { due, type Work } from '../../../base/index.js';
import type { RouteTable } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import { compileChain, type Program, subjectsOf } from '../engine/program.js';
import { type Chain, type Direction, definitionOf, type Environment, type Library } from '../model.js';
import { chainWarnings } from '../warnings/chain.js';
import { type RouteSource, withStates } from './sources.js';
import type { TableSource, VrpSource } from './tables.js';

export interface Attachment {
  readonly context: string;
  readonly direction: Direction;
  readonly library: Library;
  readonly chain: Chain;
  readonly environment: Environment;
  readonly rib: string | undefined;
  /** Absent if the chain has no routes to run on. */
  readonly source: RouteSource | undefined;
  /** The file that they are from. The export of a RIB has none. */
  readonly file: TableSource | undefined;
  readonly vrps: VrpSource | undefined;
  /** In canonical text, and an IPv4 address also as IPv4-mapped. With none, the chain has all of the source's routes. */
  readonly neighbors: readonly string[];
  /** The context's neighbours, likewise. They narrow the source, unless that is a RIB. */
  readonly peers: readonly string[];
}

/** Equal for attachments that differ at most in their names, their library's version and their source's. */
export function settingsOf({ library, chain, environment, source, neighbors }: Attachment): string {
  return JSON.stringify([library.model, chain, environment, source?.name, neighbors]);
}

export function acceptsNothing({ chain }: Pick<Attachment, 'chain'>): boolean {
  return chain.policies.length === 0 && chain.defaultDisposition === 'reject-route';
}

/** The same chain and VRPs, on the routes that another attachment has from its file. */
export function withRoutesOf(attachment: Attachment, { file, neighbors }: Attachment): Attachment {
  const source = withStates(file, attachment.vrps, attachment.environment.localAs);
  return { ...attachment, file, source, neighbors };
}

/** Whether `after` has every policy and set that a program uses just as `before`, which it was compiled from. */
export function* isUnaffected(program: Program, before: Library, after: Library): Work<boolean> {
  if (before === after) return true;
  for (const subject of subjectsOf(program)) {
    if (definitionOf(before, subject) !== definitionOf(after, subject)) return false;
    if (due()) yield;
  }
  return true;
}

/** Whether the other's library has all that the chain uses unchanged. */
export function* hasSameProgram(
  { library, chain }: Pick<Attachment, 'library' | 'chain'>,
  other: Pick<Attachment, 'library'>,
): Work<boolean> {
  if (library === other.library) return true;
  try {
    return yield* isUnaffected(yield* compileChain(library, chain), library, other.library);
  } catch (error) {
    if (error instanceof EvaluationError) return false;
    throw error;
  }
}

/** `table` is that of the attachment's source. */
export function warnOfChain(
  { environment, neighbors }: Pick<Attachment, 'environment' | 'neighbors'>,
  program: Program,
  table: RouteTable,
): Work<string[]> {
  return chainWarnings({ program, environment }, table.size > 0 ? { table, neighbors } : { given: [] });
}
