// What a file may do that a request may not. The readers ask here only about what they would otherwise refuse.
import type { NodeSchema, TypedSchema } from '../schema/model.js';
import type { Position } from '../text/position.js';

/** Data in a file that is no configuration of the loaded modules. */
export interface ForeignData {
  readonly kind: 'node' | 'attribute' | 'state';
  /** The node that it stands in, or on. */
  readonly parent: NodeSchema;
  readonly name: string;
  /** A module's name, or in XML its namespace. Undefined if the file does not say. */
  readonly module: string | undefined;
  /** Its text, unless it holds other nodes. */
  readonly value: string | undefined;
  readonly position: Position | undefined;
}

/** A subtree in which foreign data could change what the known data means. */
export interface EssentialPlace {
  /** A schema path. The nearest place above the data decides. */
  readonly path: string;
  /** What may be left out all the same, besides descriptions and comments. */
  isHarmless?(data: ForeignData): boolean;
  /** Every node here tests or sets something, even one that is called `description`. */
  readonly isLogic?: true;
}

/** What the code that runs a model knows about it, and its YANG does not say. */
export interface ModelKnowledge {
  readonly essentialPlaces: readonly EssentialPlace[];
  /**
   * Schema paths of the trees that are held only so that others can name or augment them. Routers have nodes there
   * that the loaded revision lacks, and those count as data of unknown modules.
   */
  readonly incidentalTrees: readonly string[];
  /** Today's value for a text that an earlier revision of the leaf's module took. */
  upgradeValue(leaf: TypedSchema, text: string): string | undefined;
  /** Other ways to write what a text means. The first that the leaf accepts is suggested. */
  otherSpellings(text: string): readonly string[];
  /** Completes "... is not", where the leaf's type is hard to put into words. */
  describeValue(leaf: TypedSchema): string | undefined;
  /** A sentence for a name that is not a child of `parent`, but is another model's word for one. */
  explainName(parent: NodeSchema, name: string): string | undefined;
}

export interface Leniency extends ModelKnowledge {
  readonly skipUnknown: boolean;
  /** How the user asks for `skipUnknown`, for messages. */
  readonly skipOption: string;
  onSkip(data: ForeignData): void;
}
