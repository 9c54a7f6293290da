import type { Job } from '../../base/index.js';
import type { Cursor, Node, Schema } from '../../yang/index.js';
import type { StateMembers, StateSource } from '../state-source.js';
import type { Filter } from './filter.js';

/** A `StateSource` together with its application's state and a reader's rights. */
export interface BoundSource extends Pick<StateSource, 'parent' | 'children'> {
  readonly ready?: ((job: Job) => Promise<void>) | undefined;
  read(parent: Cursor): StateMembers | undefined;
  /** What its data is a function of, besides the configuration. A volatile source has none. */
  readonly basis?: SourceBasis | undefined;
}

export interface SourceBasis {
  readonly source: StateSource;
  readonly state: unknown;
  /** Whether the reader may read all of the source's `mentionsWithin`. */
  mayReadMentions(): boolean;
}

export interface ReadSource {
  readonly schema: Schema;
  /** The configuration. */
  readonly tree: Node;
  /** `configuration-and-state` is what `<get>` reads. */
  readonly view: 'configuration' | 'configuration-and-state' | 'operational';
  readonly providers: readonly BoundSource[];
}

/** RFC 6243 §3. */
export type DefaultsMode = 'report-all' | 'report-all-tagged' | 'trim' | 'explicit';

/** The parameters of RFC 8526 §3.1.1, which include those of `<get>` and `<get-config>`. */
export interface ReadRequest {
  readonly filter?: Filter | undefined;
  readonly withDefaults?: DefaultsMode | undefined;
  /** Only configuration, or only state. */
  readonly config?: boolean | undefined;
  readonly maxDepth?: number | undefined;
  /** Identities as `module:name`. */
  readonly origins?: { readonly identities: readonly string[]; readonly negated: boolean } | undefined;
  readonly withOrigin?: boolean | undefined;
  /** For a watcher to whom a leaf-list is one value: the parent of an edit of one entry then holds them all. */
  readonly wholeLeafLists?: boolean | undefined;
}
