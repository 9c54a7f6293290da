import type { SharedWork } from '../../base/index.js';
import type { Cursor } from '../../yang/index.js';
import type { PlacedAdvice } from './advice.js';
import type { Files } from './contexts/tables.js';
import type { Library, ModelName } from './model.js';
import type { Rib } from './ribs/rib.js';

/** Advice on a set or a policy, or on the statement of a context's export that tests a tag in vain. */
export type Finding =
  | PlacedAdvice
  | (Omit<PlacedAdvice, 'kind'> & { readonly kind: 'export-without-rib'; readonly context: string });

/** What the policy application makes of one configuration. */
export interface PolicyState extends Files {
  readonly root: Cursor;
  /** A library keeps its identity through commits that do not touch its tree. */
  readonly libraries: Readonly<Record<ModelName, Library>>;
  /** Running's RIBs, as last counted. Any state takes over those that are the same in it. */
  readonly countedRibs: ReadonlyMap<string, Rib>;
  /** It reads the whole configuration, so it is worked out when it is asked for and never by a commit. */
  readonly advice: SharedWork<readonly Finding[]>;
}
