// Which nodes a request reports and how it marks them, apart from its filter and the user's rights.

import type {
  Annotation,
  Annotations,
  Cursor,
  DataSchema,
  Entries,
  NodeSchema,
  Schema,
} from '../../yang/index.js';
import { childSchemas, DEFAULT_ANNOTATION, Refusal, storedAnnotations } from '../../yang/index.js';
import type { ReadRequest, ReadSource } from './request.js';
import type { State } from './state.js';

const INTENDED = 'ietf-origin:intended';
const DEFAULT = 'ietf-origin:default';

function hasDefault(schema: NodeSchema): boolean {
  return schema.kind === 'leaf'
    ? schema.default !== undefined
    : schema.kind === 'leaf-list' && schema.defaults.length > 0;
}

function isConfig(schema: NodeSchema): boolean {
  return !('config' in schema) || schema.config;
}

/** Its entries may be made on demand, so only a walk can tell whether it has any. */
export function isStateList(schema: NodeSchema): boolean {
  return schema.kind === 'list' && !schema.config;
}

/** A leaf-list has its default value only when all of it has. */
function holdsDefault(node: Cursor): boolean {
  const { schema, parent } = node;
  if (!hasDefault(schema)) return false;
  if (schema.kind !== 'leaf-list') return schema.kind === 'leaf' && node.value === schema.default;
  const entries = parent?.slot(schema) as Entries;
  if (entries.size !== schema.defaults.length) return false;
  const values = Array.from(entries, ([value]) => value);
  return schema.defaults.every((value, index) =>
    schema.userOrdered ? values[index] === value : values.includes(value),
  );
}

function passesOriginFilter(origin: string, { origins }: ReadRequest, schema: Schema): boolean {
  if (!origins) return true;
  const ancestors = schema.identities.get(origin)?.ancestors;
  return origins.identities.some((wanted) => wanted === origin || ancestors?.has(wanted)) !== origins.negated;
}

function originAnnotation({ schema, view }: ReadSource, request: ReadRequest): Annotation | undefined {
  if (!request.withOrigin && !request.origins) return undefined;
  const annotation = schema.modules.get('ietf-origin')?.annotations.get('origin');
  if (annotation && view === 'operational') return request.withOrigin ? annotation : undefined;
  const parameter = request.withOrigin ? 'with-origin' : 'An origin filter';
  throw new Refusal({
    tag: 'invalid-value',
    message: `${parameter} needs the operational datastore: only its nodes have origins.`,
  });
}

function remembering(find: (schema: NodeSchema) => boolean): (schema: NodeSchema) => boolean {
  const known = new Map<NodeSchema, boolean>();
  return (schema) => {
    const answer = known.get(schema) ?? find(schema);
    known.set(schema, answer);
    return answer;
  };
}

/** RFC 6243 with the basic mode `explicit`, RFC 8342 §5.3 and RFC 8526 §3.1.1. */
export class Reporting {
  private readonly trims: boolean;
  private readonly addsDefaults: boolean;
  private readonly operational: boolean;
  private readonly keepsIntended: boolean;
  private readonly keepsDefaults: boolean;
  private readonly keepsState: boolean;
  private readonly origin: Annotation | undefined;
  private readonly tagsDefaults: boolean;

  constructor(
    source: ReadSource,
    request: ReadRequest,
    private readonly state: State | undefined,
  ) {
    const { withDefaults = 'explicit', config } = request;
    this.operational = source.view === 'operational';
    this.trims = withDefaults === 'trim';
    this.addsDefaults = !this.trims && (this.operational || withDefaults !== 'explicit');
    this.keepsIntended = config !== false && passesOriginFilter(INTENDED, request, source.schema);
    this.keepsDefaults = config !== false && passesOriginFilter(DEFAULT, request, source.schema);
    this.keepsState = config !== true && state !== undefined;
    this.origin = originAnnotation(source, request);
    this.tagsDefaults = withDefaults === 'report-all-tagged';
  }

  /** Whether the node is in the datastore as this request sees it, which is what a filter is applied to. */
  has(node: Cursor): boolean {
    if (!node.implicit) return !(this.trims && holdsDefault(node));
    const schema = node.schema as DataSchema;
    if (schema.config) return schema.kind === 'container' || this.addsDefaults;
    // Defaults fill in state that something produces. They do not make up state that nothing does.
    if (schema.kind === 'container') return !isConfig(schema.parent);
    return !this.trims && this.isProduced(schema);
  }

  /** Whether it passes the config and origin filters. One that does not may still be another's ancestor. */
  keeps(node: Cursor): boolean {
    if (!isConfig(node.schema)) return this.keepsState;
    return node.implicit ? this.keepsDefaults : this.keepsIntended;
  }

  annotationsOf(node: Cursor, implicit: boolean): Annotations | undefined {
    const { schema } = node;
    let annotations = storedAnnotations(node);
    if (this.tagsDefaults && holdsDefault(node) && (implicit || this.operational || !isConfig(schema))) {
      annotations = new Map(annotations).set(DEFAULT_ANNOTATION, true);
    }
    // A node without an origin has its parent's (RFC 8342 §7).
    if (
      this.origin &&
      isConfig(schema) &&
      (schema.parent?.kind === 'root' || (implicit && hasDefault(schema)))
    ) {
      annotations = new Map(annotations).set(this.origin, implicit ? DEFAULT : INTENDED);
    }
    return annotations;
  }

  /** Whether an instance, or anything below one, can be kept. */
  readonly mayKeep: (schema: NodeSchema) => boolean = remembering((schema) => {
    if (!isConfig(schema)) return this.keepsState && this.isProduced(schema as DataSchema);
    if (this.keepsIntended || (this.keepsDefaults && this.addsDefaults && hasDefault(schema))) return true;
    return childSchemas(schema).some(this.mayKeep);
  });

  /** Whether its instances are reported just as they are stored or produced, so that they can be shared. */
  readonly isVerbatim: (schema: NodeSchema) => boolean = remembering((schema) => {
    if (!isConfig(schema)) {
      const isFixed = (child: DataSchema): boolean => !isStateList(child) && this.isVerbatim(child);
      return this.keepsState && !hasDefault(schema) && childSchemas(schema).every(isFixed);
    }
    if (!this.keepsIntended || (this.origin && schema.parent?.kind === 'root')) return false;
    if (!this.trims && !this.addsDefaults && !this.keepsState) return true;
    if (hasDefault(schema)) return !this.trims && !this.addsDefaults;
    return childSchemas(schema).every((child) =>
      child.config ? this.isVerbatim(child) : !this.mayKeep(child),
    );
  });

  private isProduced(schema: DataSchema): boolean {
    return !isConfig(schema.parent) || this.state?.serves(schema) === true;
  }
}
