// The compiled schema: groupings expanded, augments and deviations applied, disabled features
// removed, and every name resolved. Nothing here changes after compilation.
import type { InputLimits } from '../limits.js';
import type { Value } from '../value.js';
import type { XPath } from '../xpath/ast.js';

export interface Schema {
  readonly kind: 'root';
  readonly parent: undefined;
  readonly limits: InputLimits;
  /** Sentences on what compiled, but perhaps not as the user meant. */
  readonly notes: readonly string[];
  /** By parent and name: why a node that a module defines there is left out. */
  readonly absent: ReadonlyMap<NodeSchema, ReadonlyMap<string, string>>;
  /** The module of that name or namespace among the files that could be loaded. */
  findAvailable(nameOrNamespace: string): string | undefined;
  /** By name: the implemented revision, or else the newest one imported. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly modulesByNamespace: ReadonlyMap<string, Module>;
  /** Every revision of every module that was loaded. */
  readonly allModules: readonly Module[];
  /** By `module:name`. */
  readonly identities: ReadonlyMap<string, Identity>;
  readonly children: readonly DataSchema[];
  readonly childrenByName: ReadonlyMap<string, readonly DataSchema[]>;
  readonly choices: readonly ChoiceSchema[];
  readonly operations: readonly OperationSchema[];
  readonly notifications: readonly NotificationSchema[];
}

export interface ModuleText {
  readonly name: string;
  readonly revision: string | undefined;
  readonly text: string;
}

export interface Module extends ModuleText {
  readonly namespace: string;
  readonly prefix: string;
  readonly yangVersion: '1' | '1.1';
  readonly implemented: boolean;
  /** The enabled ones. */
  readonly features: readonly string[];
  readonly deviatedBy: readonly string[];
  readonly submodules: readonly ModuleText[];
  readonly annotations: ReadonlyMap<string, Annotation>;
  readonly extensions: readonly Extension[];
}

export interface Identity {
  /** `module:name`, which is also its value in a data tree. */
  readonly id: string;
  readonly module: Module;
  readonly name: string;
  /** The ids of all that it is derived from, directly or not. */
  readonly ancestors: ReadonlySet<string>;
}

/** RFC 7952 §3. */
export interface Annotation {
  readonly module: Module;
  readonly name: string;
  readonly type: Type;
}

/** One use of an extension statement, kept whether or not we know its meaning. */
export interface Extension {
  readonly module: string;
  readonly name: string;
  readonly argument: string | undefined;
}

interface Named {
  readonly name: string;
  readonly module: Module;
  readonly status: 'current' | 'deprecated' | 'obsolete';
  readonly extensions: readonly Extension[];
}

interface Interior {
  /** The data nodes, with choices and cases looked through, in slot order. A list's keys come first. */
  readonly children: readonly DataSchema[];
  /** By unqualified name, which several modules may share. */
  readonly childrenByName: ReadonlyMap<string, readonly DataSchema[]>;
  /** The outermost choices only. */
  readonly choices: readonly ChoiceSchema[];
  readonly musts: readonly Must[];
}

interface Conditional {
  /** Its own, and those of the uses, augments, cases and choices between it and its parent. */
  readonly whens: readonly When[];
}

interface DataNode extends Named, Conditional {
  readonly parent: ParentSchema;
  /** Its index in `parent.children`, and so in an instance of the parent. */
  readonly slot: number;
  /** False also within operations and notifications. */
  readonly config: boolean;
  /** The cases between it and its parent, outermost first. */
  readonly cases: readonly CaseSchema[];
  readonly musts: readonly Must[];
}

interface Host {
  readonly operations: readonly OperationSchema[];
  readonly notifications: readonly NotificationSchema[];
}

interface Repeated {
  readonly userOrdered: boolean;
  readonly minElements: number;
  /** Infinity when unbounded. */
  readonly maxElements: number;
}

interface Typed {
  readonly type: Type;
  readonly units: string | undefined;
}

export interface ContainerSchema extends DataNode, Interior, Host {
  readonly kind: 'container';
  readonly presence: boolean;
}

export interface ListSchema extends DataNode, Interior, Host, Repeated {
  readonly kind: 'list';
  readonly keys: readonly LeafSchema[];
  readonly uniques: readonly (readonly LeafSchema[])[];
}

export interface LeafSchema extends DataNode, Typed {
  readonly kind: 'leaf';
  /** False for a key, which its list demands. */
  readonly mandatory: boolean;
  /** Its own or its type's. Keys and mandatory leaves have none. */
  readonly default: Value | undefined;
}

export interface LeafListSchema extends DataNode, Typed, Repeated {
  readonly kind: 'leaf-list';
  readonly defaults: readonly Value[];
}

export interface AnydataSchema extends DataNode {
  readonly kind: 'anydata';
  readonly anyxml: boolean;
  readonly mandatory: boolean;
}

export interface ChoiceSchema extends Named, Conditional {
  readonly kind: 'choice';
  readonly config: boolean;
  readonly mandatory: boolean;
  readonly cases: readonly CaseSchema[];
  readonly defaultCase: CaseSchema | undefined;
}

export interface CaseSchema extends Named, Conditional {
  readonly kind: 'case';
  readonly choice: ChoiceSchema;
  /** Its data nodes, those of nested choices included. */
  readonly children: readonly DataSchema[];
  /** The choices directly within it. */
  readonly choices: readonly ChoiceSchema[];
}

/** An rpc, when its parent is the root, or an action. */
export interface OperationSchema extends Named, Conditional {
  readonly kind: 'operation';
  readonly parent: Schema | ContainerSchema | ListSchema;
  readonly input: ParametersSchema;
  readonly output: ParametersSchema;
}

/** An operation's input or output. In a data tree it bears the operation's name (RFC 7950 §6.4.1). */
export interface ParametersSchema extends Named, Interior {
  readonly kind: 'input' | 'output';
  readonly parent: Schema | ContainerSchema | ListSchema;
}

export interface NotificationSchema extends Named, Interior, Conditional {
  readonly kind: 'notification';
  readonly parent: Schema | ContainerSchema | ListSchema;
}

export type DataSchema = ContainerSchema | ListSchema | LeafSchema | LeafListSchema | AnydataSchema;
export type MessageSchema = ParametersSchema | NotificationSchema;
export type ParentSchema = Schema | ContainerSchema | ListSchema | MessageSchema;
export type RepeatedSchema = ListSchema | LeafListSchema;
export type TypedSchema = LeafSchema | LeafListSchema;
/** Whatever can have an instance in a data tree. */
export type NodeSchema = Schema | DataSchema | MessageSchema;

export interface Restriction {
  readonly errorMessage: string | undefined;
  readonly errorAppTag: string | undefined;
}

export interface Must extends Restriction {
  readonly xpath: XPath;
}

export interface When {
  readonly xpath: XPath;
  /** The context node: the parent for the `when` of a uses, augment, choice or case (RFC 7950 §7.21.5). */
  readonly context: 'self' | 'parent';
}

export interface Bounds extends Restriction {
  /** Inclusive and ascending. For decimal64 they are scaled by ten to the fraction digits. */
  readonly intervals: readonly (readonly [bigint, bigint])[];
}

export interface Pattern extends Restriction {
  readonly source: string;
  readonly inverted: boolean;
  /** Whether the text matches the expression itself, before any inversion. */
  matches(text: string): boolean;
}

export type IntegerName = `${'' | 'u'}int${8 | 16 | 32 | 64}`;

export type Type = {
  /** The typedefs that it was derived through, nearest first, as `module:name`. */
  readonly typedefs: readonly string[];
} & (
  | { readonly kind: 'integer'; readonly name: IntegerName; readonly range: Bounds }
  | { readonly kind: 'decimal64'; readonly fractionDigits: number; readonly range: Bounds }
  | { readonly kind: 'string'; readonly length: Bounds | undefined; readonly patterns: readonly Pattern[] }
  | { readonly kind: 'binary'; readonly length: Bounds | undefined }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'empty' }
  | { readonly kind: 'enumeration'; readonly enums: ReadonlyMap<string, number> }
  | { readonly kind: 'bits'; readonly bits: ReadonlyMap<string, number> }
  | { readonly kind: 'identityref'; readonly bases: readonly Identity[] }
  | { readonly kind: 'instance-identifier'; readonly requireInstance: boolean }
  | {
      readonly kind: 'leafref';
      readonly path: XPath;
      readonly target: TypedSchema;
      readonly requireInstance: boolean;
    }
  /** Nested unions are flattened. */
  | { readonly kind: 'union'; readonly members: readonly Type[] }
);

export type TypeOfKind<K extends Type['kind']> = Extract<Type, { readonly kind: K }>;
