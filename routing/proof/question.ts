// What the proving thread is asked, and what it answers, as plain data. A set or a policy is sent once, and
// is then named by a number.

import type { Prefix } from '../../yang/index.js';
import type {
  Chain,
  CommunityKind,
  Environment,
  MatchOption,
  Member,
  ModelName,
  PrefixRange,
  Statement,
} from '../policy/index.js';
import type { Attributes } from '../routes/index.js';
import type { Vrp } from '../rpki/index.js';

/** What a chain may need of its router. */
export type Setting = 'localAs' | 'localAddresses' | 'igpCost';

export interface StageData {
  readonly model: ModelName;
  readonly chain: Chain;
  /** The policies and sets that it uses, by `subjectKey`. */
  readonly definitions: ReadonlyMap<string, number>;
  readonly environment: Environment;
  /** The settings that were not given, and for which the environment has a stand-in. */
  readonly assumed: readonly Setting[];
}

/** Which routes there are at the start of a flow. */
export interface Arrival<Prefixes> {
  /** They come from one of these, if there are any. */
  readonly neighbors: readonly string[];
  /** They have come over a BGP session. */
  readonly isBgp: boolean;
  /** They are best paths that a route reflector's client has sent. */
  readonly isFromClient?: boolean | undefined;
  /** They are those that a RIB originates. */
  readonly originated?: Prefixes | undefined;
}

/** A chain, or an import and then an export. A route is accepted if every stage accepts it. */
export interface FlowOf<Stage, Prefixes> {
  readonly arrival: Arrival<Prefixes>;
  readonly stages: readonly Stage[];
  /** A route does not count as accepted if this matches or accepts it, as the last stage gets it. */
  readonly unless?: { readonly prefixes: Prefixes } | { readonly stage: Stage } | undefined;
}

export function listStages<Stage>(flow: FlowOf<Stage, unknown> | undefined): Stage[] {
  return flow ? [...flow.stages, ...(flow.unless && 'stage' in flow.unless ? [flow.unless.stage] : [])] : [];
}

/** How a route fares after, against before. `rejected` is about after alone. */
export type Change = 'newly-accepted' | 'newly-rejected' | 'modified' | 'rejected';

/** Asks for routes that two flows treat differently. A flow that is absent accepts nothing. */
export interface ComparisonOf<Flow, Prefixes> {
  readonly before?: Flow | undefined;
  readonly after?: Flow | undefined;
  readonly within?: Prefixes | undefined;
  /** Attributes that the routes have exactly. One that is there as undefined is absent from them. */
  readonly fixed?: Partial<Attributes> | undefined;
  /** The routes have the RPKI state that these give them. Without any list, they may have any state. */
  readonly vrps?: readonly Vrp[] | undefined;
  readonly changes: readonly Change[];
  /** How many examples to give of each change. Each is to other prefixes. */
  readonly most: number;
}

export type FlowData = FlowOf<StageData, number>;

export type Question =
  | ({ readonly kind: 'comparison' } & ComparisonOf<FlowData, number>)
  /** The stages differ in their default alone, and their chain is one policy. */
  | { readonly kind: 'statements'; readonly stages: readonly StageData[] }
  | { readonly kind: 'entries'; readonly rows: Uint32Array }
  | {
      readonly kind: 'members';
      readonly of: 'as-path' | CommunityKind;
      readonly set: number;
      readonly model: ModelName;
      readonly forms: readonly boolean[];
    };

/** The prefixes with which a route of the same attributes fares alike. */
export interface Extent {
  /** The one that has the route's own prefix comes first. */
  readonly ranges: readonly PrefixRange[];
  readonly hasMoreRanges: boolean;
  /** All that it lacks, if that is the shorter list. */
  readonly allBut: readonly PrefixRange[] | undefined;
}

export interface Example extends Extent {
  readonly change: Change;
  readonly prefix: Prefix;
  readonly attributes: Partial<Attributes>;
}

export interface ComparisonAnswer {
  readonly examples: readonly Example[];
  /** Why a change of which there is no example may still occur. */
  readonly doubts: ReadonlyMap<Change, string>;
}

export interface StatementsAnswer {
  /** The statements that no route matches, each with earlier ones that decide all the routes that would. */
  readonly idle: readonly {
    readonly name: string;
    readonly deciders: readonly string[];
    readonly hasMore: boolean;
  }[];
  readonly fallsThrough: boolean;
  readonly doubt: string | undefined;
}

/** Entries that can all be deleted together, by their index. */
export interface CoveredAnswer {
  readonly covered: readonly number[];
  readonly doubt?: string | undefined;
}

export interface Answers {
  readonly comparison: ComparisonAnswer;
  readonly statements: StatementsAnswer;
  readonly entries: CoveredAnswer;
  readonly members: CoveredAnswer;
}

export interface MemberSetData {
  readonly members: readonly Member[];
  readonly option: MatchOption;
}

export type Definition =
  | { readonly statements: readonly Statement[] }
  | MemberSetData
  /** A prefix set: the rows, and what the set `base` has outside the entries that are `removed` from it. */
  | { readonly rows: Uint32Array; readonly base?: number; readonly removed?: Uint32Array };
