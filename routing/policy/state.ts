import type { Cursor } from '../../yang/index.js';
import type { Tables } from './contexts/tables.js';
import type { Library, ModelName } from './model.js';

/** What the policy application makes of one configuration. */
export interface PolicyState {
  readonly root: Cursor;
  /** A library keeps its identity through commits that do not touch its tree. */
  readonly libraries: Readonly<Record<ModelName, Library>>;
  /** The route tables that its contexts name. `attachmentsOf` lists the contexts. */
  readonly tables: Tables;
}
