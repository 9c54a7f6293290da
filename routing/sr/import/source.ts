// A graph as its file has it, whatever the format.

import type { Position } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';

/** A list, in the formats that have them. */
export type SourceValue = string | readonly string[];

export interface SourceElement {
  /** By the names that the file gives them. */
  readonly attributes: ReadonlyMap<string, SourceValue>;
  readonly position: Position | undefined;
}

export interface SourceNode extends SourceElement {
  /** What edges call it. */
  readonly key: string;
}

export interface SourceEdge extends SourceElement {
  readonly id: string | undefined;
  readonly source: string;
  readonly target: string;
  readonly directed: boolean;
}

export interface SourceGraph extends SourceElement {
  readonly nodes: readonly SourceNode[];
  readonly edges: readonly SourceEdge[];
}

export function refuse(message: string, position: Position | undefined): never {
  throw new Refusal({ tag: 'invalid-value', message, position });
}
