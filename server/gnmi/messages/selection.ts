// What one path of a Get or a Subscribe selects, and how its reply is to be written.
import { status } from '@grpc/grpc-js';
import { addTo, quoted } from '../../../base/index.js';
import { filterForPaths, type ReadRequest } from '../../../datastore/index.js';
import type { DataSchema, InstancePath, Module, NodeSchema, Schema, Value } from '../../../yang/index.js';
import { findChild, memberName, valueText } from '../../../yang/index.js';
import type { Extension } from '../generated/gnmi_ext_pb.js';
import { Encoding, type ModelData, type Path } from '../generated/gnmi_pb.js';
import { extensionOf } from './decode.js';
import { EVERY_MODULE, findRoots, rootsOf } from './origins.js';
import { readTarget, type Spelling, type Target } from './paths.js';
import { invalid, unimplemented } from './status.js';
import { type Bytes, field, flat, TAGS, utf8 } from './wire.js';

export const ENCODINGS = [Encoding.JSON, Encoding.JSON_IETF, Encoding.PROTO];

/** What all paths of one request share. */
export interface ReadTerms {
  readonly schema: Schema;
  readonly prefix: Path | undefined;
  readonly encoding: Encoding;
  /** The levels below a path. */
  readonly depth: number;
  /** Leaves out a node with all below it. Undefined if none is. */
  readonly omits: ((node: DataSchema) => boolean) | undefined;
}

export function versionOf({ extensions, revision = '' }: Module): string {
  return extensions.find(({ name }) => name === 'openconfig-version')?.argument ?? revision;
}

export function readTerms(
  schema: Schema,
  request: {
    readonly prefix?: Path | undefined;
    readonly encoding: Encoding;
    readonly useModels: readonly ModelData[];
  },
  extensions: readonly Extension[],
): ReadTerms {
  const { prefix, encoding, useModels } = request;
  if (!ENCODINGS.includes(encoding))
    throw unimplemented(
      `The encoding ${Encoding[encoding] ?? encoding} is unsupported. Ask for JSON, JSON_IETF or PROTO.`,
    );
  const modules = new Set(
    useModels.map(({ name, version }) => {
      const module = schema.modules.get(name);
      if (module?.implemented && ['', module.revision, versionOf(module)].includes(version)) return module;
      throw invalid(
        `This server has no model ${quoted(`${name} ${version}`.trim())}. Capabilities lists those that it has.`,
      );
    }),
  );
  const omits = modules.size > 0 ? ({ module }: DataSchema) => !modules.has(module) : undefined;
  return { schema, prefix, encoding, depth: extensionOf(extensions, 'depth')?.level || Infinity, omits };
}

/** A node of a reply, with the way to it. */
export interface Place {
  readonly schema: NodeSchema;
  readonly keys: readonly Value[];
  readonly parent: Place | undefined;
}

interface KeyNames {
  readonly name: Bytes;
  readonly given: Spelling['keys'][number];
  /** The last value and its field, which the next entry often repeats. */
  value: Value | undefined;
  field: Bytes;
}

/** The parts of a node's path element that all its instances share. */
interface Names {
  readonly name: Bytes;
  readonly keys: readonly KeyNames[];
  /** The whole element, without keys. */
  readonly plain: Bytes;
}

export class Selection {
  readonly request: ReadRequest;
  /** The fields that every prefix has, and the origin if the client had it in the path instead. */
  readonly prefixFields: Bytes;
  readonly pathFields: Bytes;
  /** The paths that the read is filtered by. */
  readonly filtered: readonly InstancePath[];
  private readonly byEnd = new Map<NodeSchema, InstancePath[]>();
  private readonly names = new Map<NodeSchema, Names>();

  constructor(
    readonly terms: ReadTerms,
    readonly target: Target,
    filtered?: readonly InstancePath[],
  ) {
    const { schema, prefix, depth } = terms;
    const roots = rootsOf(schema, target.origin);
    const isNarrowRoot = roots !== schema.children && target.paths.some((path) => path.length === 0);
    this.filtered = filtered ?? (isNarrowRoot ? roots.map((root) => [{ schema: root }]) : target.paths);
    this.request = {
      filter: filterForPaths(this.filtered),
      maxDepth: depth < Infinity ? depth + 1 : undefined,
      wholeLeafLists: true,
    };
    for (const path of target.paths) addTo(this.byEnd, path.at(-1)?.schema ?? schema, path);
    const origin = target.origin && field(TAGS.path.origin, utf8(target.origin));
    this.prefixFields =
      (prefix?.origin ? origin : '') + (prefix?.target ? field(TAGS.path.target, utf8(prefix.target)) : '');
    this.pathFields = prefix?.origin ? '' : origin;
  }

  static of(terms: ReadTerms, path: Path | undefined): Selection {
    return new Selection(terms, readTarget({ ...terms, unknown: status.UNIMPLEMENTED }, path));
  }

  mayEndAt(schema: NodeSchema): boolean {
    return this.byEnd.has(schema);
  }

  /** Whether the client's path leads to this very node. */
  endsAt(place: Place): boolean {
    const fits = (path: InstancePath): boolean => {
      let at: Place | undefined = place;
      for (let index = path.length - 1; index >= 0; index--, at = at?.parent)
        if (path[index]?.keys?.some((key, slot) => key !== undefined && key !== at?.keys[slot])) return false;
      return true;
    };
    return this.byEnd.get(place.schema)?.some(fits) ?? false;
  }

  /** The `elem` field of a path. */
  element(node: DataSchema, keys: readonly Value[]): Bytes {
    const names = this.namesOf(node);
    if (keys.length === 0) return names.plain;
    let content = names.name;
    for (let slot = 0; slot < keys.length; slot++) {
      const [key, value] = [names.keys[slot] as KeyNames, keys[slot] as Value];
      if (value !== key.value) {
        const text = value === key.given?.value ? key.given.text : valueText(value);
        key.field = field(TAGS.element.key, key.name + field(TAGS.mapEntry.value, utf8(text)));
        key.value = value;
      }
      content += key.field;
    }
    return field(TAGS.path.elem, content);
  }

  private namesOf(node: DataSchema): Names {
    let names = this.names.get(node);
    if (!names) {
      const spelling = this.target.spellings.get(node);
      const name = flat(field(TAGS.element.name, spelling?.name ?? this.nameOf(node)));
      const keys = (node.kind === 'list' ? node.keys : []).map((key) => ({
        name: flat(field(TAGS.mapEntry.key, key.name)),
        given: spelling?.keys[key.slot],
        value: undefined,
        field: '',
      }));
      names = { name, keys, plain: flat(field(TAGS.path.elem, name)) };
      this.names.set(node, names);
    }
    return names;
  }

  /** Without its module, wherever that leads back to the same node. */
  private nameOf(node: DataSchema): string {
    const { parent, name } = node;
    const { origin } = this.target;
    const found = parent.kind === 'root' ? findRoots(parent, origin, name) : [findChild(parent, name)];
    return origin !== EVERY_MODULE && found.length === 1 && found[0] === node ? name : memberName(node);
  }
}
