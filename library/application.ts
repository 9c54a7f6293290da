// The public face of an application. It imports nothing, so that no type of the engine becomes a promise.

/**
 * A leaf's canonical value as in RFC 7951: a number for integers of up to 32 bits, a boolean, `null` for
 * the type empty, and otherwise a string.
 */
export type Value = string | number | boolean | null;

/** Data as RFC 7951 JSON. An undefined member is an absent one. */
export interface JsonObject {
  readonly [member: string]: Value | JsonObject | readonly (Value | JsonObject)[] | undefined;
}

/**
 * One instance in an immutable tree, with the defaults that are in use. `names` lead down from it through
 * containers, as in `site/size`. A name needs its module, as in `example:site`, only where it is ambiguous.
 * A name that the schema lacks throws an error.
 */
export interface DataNode {
  /** An instance-identifier of RFC 7951 §6.11. */
  readonly path: string;
  readonly parent: DataNode | undefined;
  /** Of a leaf or of a leaf-list's entry. */
  readonly value: Value | undefined;
  /** A container or a leaf. */
  get(names: string): DataNode | undefined;
  /** The entries of a list or leaf-list. */
  all(names: string): Iterable<DataNode>;
  /** The entry with these keys, given in the order of the `key` statement. */
  entry(names: string, ...keys: Value[]): DataNode | undefined;
  text(names: string): string | undefined;
  number(names: string): number | undefined;
  /** Whether a boolean leaf is true, or a leaf of type empty or a presence container exists. */
  flag(names: string): boolean;
}

/** One instance in two versions of the configuration. Walking it costs only what has changed. */
export interface Change {
  /** Undefined if it was created. */
  readonly before: DataNode | undefined;
  /** Undefined if it was deleted. */
  readonly after: DataNode | undefined;
  /** The changes of the instances that the names lead to, through containers and lists alike. */
  at(names: string): Iterable<Change>;
}

/** It becomes an `<rpc-error>`. */
export interface Problem {
  readonly message: string;
  /** The `error-path`. The message is withheld from a user who may not read this node. */
  readonly at?: DataNode | undefined;
  /** Other nodes that the message tells of, which the user must be allowed to read too. */
  readonly mentions?: readonly DataNode[] | undefined;
  /** RFC 6241 Appendix A; `invalid-value` unless given. */
  readonly tag?:
    | 'invalid-value'
    | 'in-use'
    | 'access-denied'
    | 'resource-denied'
    | 'data-exists'
    | 'data-missing'
    | 'operation-not-supported'
    | 'operation-failed'
    | undefined;
  readonly appTag?: string | undefined;
}

export interface Notification {
  /** `module:name`, or for a nested one the path of its parent, `/` and its name. */
  readonly name: string;
  readonly content: JsonObject;
  /**
   * The nodes that it tells of. It is not sent to a user who may not read each of them and all below it.
   * A string is the `path` of a node, which need not exist; a list without keys stands for all of its entries.
   */
  readonly mentions?: readonly (DataNode | string)[] | undefined;
}

export interface RpcContext<State> {
  /** The root of running, as it was when the request came. */
  readonly running: DataNode;
  /** The state that belongs to it. */
  readonly state: State;
  /** Whether the caller may read a node and all below it. Nothing filters the reply of an RPC but its own code. */
  mayRead(node: DataNode): boolean;
  /** Replaces the state between two commits, and neither undoes the other. It is not stored, so a restart loses it. */
  update(next: (state: State) => State): Promise<void>;
  notify(notification: Notification): void;
  /** Ends the RPC with an error, by throwing. */
  refuse(problem: Problem): never;
}

/** Runs a part of the configuration. Its state is an immutable value that is swapped together with running. */
export interface Application<State = unknown> {
  readonly name: string;
  /** The modules to implement, each `NAME` or `NAME@REVISION`. */
  readonly modules: readonly string[];
  /** Where their files are. */
  readonly yangDirs?: readonly string[];
  /**
   * Constraints that YANG cannot express, given the change at the root. It also runs when YANG's own have
   * failed, so that a refusal lists every error: mandatory nodes may be missing, and references may dangle.
   */
  check?(change: Change, report: (problem: Problem) => void): void;
  /**
   * The state for a valid configuration. At a start there is no `previous`, and everything counts as created.
   * It must alter nothing, since the result of a mere validation is thrown away.
   */
  prepare?(change: Change, previous: State | undefined): State;
  /**
   * The time for effects: called at a start, and once another state has become that of running.
   * `notify` works only during the call.
   */
  applied?(before: State | undefined, after: State, notify: (notification: Notification) => void): void;
  /** They produce state (`config false`) data, when a read selects it. */
  readonly providers?: readonly {
    /** The schema path of a configuration node, or `/`. */
    readonly parent: string;
    /** Its children that `read` produces, named as in RFC 7951. */
    readonly children: readonly string[];
    read(parent: DataNode, state: State): JsonObject | undefined;
    /** Other nodes that those children tell of, as for a notification. A user who may not read them gets none. */
    mentions?(parent: DataNode, state: State): readonly (DataNode | string)[];
  }[];
  readonly rpcs?: readonly {
    /** `module:name` for an rpc, or the schema path of an action. */
    readonly name: string;
    /** Gets valid input, whose parent is an action's node, and returns the output: `{}` for `<ok/>`. */
    run(input: DataNode, context: RpcContext<State>): JsonObject | Promise<JsonObject>;
  }[];
}
