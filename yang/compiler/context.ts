import type { InputLimits } from '../limits.js';
import type { Module } from '../schema/model.js';
import type { Report } from '../syntax/statement.js';
import type { Features } from './modules/features.js';
import type { ParsedModule } from './modules/library.js';
import type { Names } from './modules/names.js';

/** A part of the schema while it is being put together. */
export type Unfinished<T> = { -readonly [K in keyof T]: T[K] };

/** What all stages of one compilation share. */
export interface Context {
  readonly report: Report;
  readonly limits: InputLimits;
  readonly names: Names;
  readonly features: Features;
  /** By name. */
  readonly implemented: ReadonlyMap<string, ParsedModule>;
  /** Modules that turned out to be needed as well. The compilation is then done again with them. */
  readonly needed: Set<ParsedModule>;
  compiled(module: ParsedModule): Module;
}

/** Has a module implemented, as RFC 7950 §5.6.5 asks, unless some revision of it already is. */
export function demand(context: Context, module: ParsedModule): void {
  if (!context.implemented.has(module.name)) context.needed.add(module);
}
