// A read gives its data from the root down. A RESTCONF reply starts at the target (RFC 8040 §4.3).
import type { Work } from '../../../base/index.js';
import type {
  Annotations,
  Anydata,
  AnydataSchema,
  Data,
  DataSchema,
  DataWriter,
  Entries,
  Node,
  OpenSchema,
  ParentSchema,
  Slot,
  TypedSchema,
  Value,
} from '../../../yang/index.js';
import { depthOf, isRepeated, lineageOf, Unfolder } from '../../../yang/index.js';

class TargetWriter extends Unfolder {
  private depth = 0;
  private readonly ancestors: number;
  /** The origin that the target has from its ancestors, and must state once it stands apart from them. */
  private inherited: Annotations | undefined;

  constructor(
    private readonly target: DataSchema,
    private readonly out: DataWriter,
  ) {
    super();
    this.ancestors = depthOf(target) - 1;
  }

  open(schema: OpenSchema, annotations?: Annotations): void {
    if (this.depth++ < this.ancestors) this.inherited = annotations ?? this.inherited;
    else this.out.open(schema, this.annotate(schema, annotations));
  }

  close(): void {
    if (--this.depth >= this.ancestors) this.out.close();
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void {
    if (this.depth > this.ancestors || schema === this.target)
      this.out.value(schema, value, this.annotate(schema, annotations));
  }

  override children(parent: ParentSchema, node: Node): Work {
    return this.depth > this.ancestors ? this.out.children(parent, node) : super.children(parent, node);
  }

  protected bypass(schema: DataSchema): DataWriter | undefined {
    return this.depth > this.ancestors || (schema === this.target && !this.inherited) ? this.out : undefined;
  }

  private annotate(schema: DataSchema | OpenSchema, own: Annotations | undefined): Annotations | undefined {
    return schema === this.target && this.target.config && this.inherited
      ? new Map([...this.inherited, ...(own ?? [])])
      : own;
  }
}

/** The instances of `target` in a read that has selected nothing beside them. */
export function instancesOf(target: DataSchema, data: Data): Data {
  return { schema: target.parent, writeTo: (writer) => data.writeTo(new TargetWriter(target, writer)) };
}

/** The number of outermost nodes. It stops counting at `enough`. */
export function* countNodes(data: Data, enough: number): Work<number> {
  let [count, depth] = [0, 0];
  const add = (more: number): void => {
    if (depth === 0) count += more;
  };
  const counter: DataWriter = {
    open() {
      add(1);
      depth++;
    },
    close: () => depth--,
    value: () => add(1),
    *slot(schema: DataSchema, slot: Slot) {
      yield void add(isRepeated(schema) ? (slot as Entries).size : 1);
    },
    *children() {
      yield;
    },
  };
  for (const _ of data.writeTo(counter)) {
    if (count >= enough) break;
    yield;
  }
  return count;
}

const MODULES_WITH_URLS: readonly string[] = ['ietf-yang-library', 'ietf-restconf-monitoring'];

class UrlWriter extends Unfolder {
  constructor(
    private readonly origins: { readonly own: string; readonly used: string },
    private readonly out: DataWriter,
  ) {
    super();
  }

  open(schema: OpenSchema, annotations?: Annotations): void {
    this.out.open(schema, annotations);
  }

  close(): void {
    this.out.close();
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void {
    const { own, used } = this.origins;
    const isUrl = typeof value === 'string' && !this.bypass(schema) && value.startsWith(`${own}/`);
    this.out.value(schema, isUrl ? used + value.slice(own.length) : value, annotations);
  }

  protected bypass({ module }: DataSchema): DataWriter | undefined {
    return MODULES_WITH_URLS.includes(module.name) ? undefined : this.out;
  }
}

/** The URLs of schemas and streams get the origin that the client used, which is the one that it can reach. */
export function withOrigin(data: Data, origins: { readonly own: string; readonly used: string }): Data {
  const [top] = lineageOf(data.schema);
  if (origins.own === origins.used || (top && !MODULES_WITH_URLS.includes(top.module.name))) return data;
  return { schema: data.schema, writeTo: (writer) => data.writeTo(new UrlWriter(origins, writer)) };
}
