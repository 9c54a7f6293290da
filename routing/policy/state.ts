import type { Cursor } from '../../yang/index.js';
import type { PlacedAdvice } from './advice.js';
import type { SharedWork } from './contexts/shared-work.js';
import type { Tables } from './contexts/tables.js';
import type { Library, ModelName } from './model.js';

/** What the policy application makes of one configuration. */
export interface PolicyState {
  readonly root: Cursor;
  /** A library keeps its identity through commits that do not touch its tree. */
  readonly libraries: Readonly<Record<ModelName, Library>>;
  /** The route tables that its contexts name. `attachmentsOf` lists the contexts. */
  readonly tables: Tables;
  /** It reads the whole configuration, so it is worked out when it is asked for and never by a commit. */
  readonly advice: SharedWork<readonly PlacedAdvice[]>;
}
