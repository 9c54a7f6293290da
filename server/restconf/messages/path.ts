// The api-path of RFC 8040 §3.5.3. It is split first and decoded afterwards, so that a key may hold any character.
import { counted, quoted } from '../../../base/index.js';
import type {
  DataSchema,
  InstancePath,
  NodeSchema,
  OperationSchema,
  PathStep,
  Schema,
  Value,
} from '../../../yang/index.js';
import {
  badValue,
  errorAt,
  findChild,
  InvalidValue,
  isRepeated,
  Refusal,
  readKeyText,
  splitName,
  unknownChild,
} from '../../../yang/index.js';

export function invalid(message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', layer: 'protocol', message });
}

/** For text of the request line, in which Node gives each byte as one character. */
export function escapeRawBytes(text: string): string {
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`${quoted(text)} is not percent-encoded UTF-8. Write a percent sign as %25.`);
  }
}

/** A name may lack its module where only one child has it. */
export function childNamed(parent: NodeSchema, name: string, above: InstancePath): DataSchema {
  const child = findChild(parent, name);
  if (child) return child;
  throw new Refusal({ ...errorAt(above, unknownChild(parent, name)), layer: 'protocol' });
}

function readKeys(schema: DataSchema, text: string, above: InstancePath): Value[] {
  const leaves = schema.kind === 'list' ? schema.keys : schema.kind === 'leaf-list' ? [schema] : [];
  const texts = text.split(',');
  if (leaves.length === 0)
    throw invalid(`The ${schema.kind} "${schema.name}" has no keys, so no "=" may follow it.`);
  if (texts.length !== leaves.length) {
    const hint =
      texts.length > leaves.length
        ? 'Write a comma within a key as %2C.'
        : 'Write a slash within a key as %2F.';
    const names = leaves.map(({ name }) => name).join(',');
    throw invalid(
      `"${schema.name}" takes ${counted(leaves.length, 'key')} (${names}), and the path gives ${texts.length}. ${hint}`,
    );
  }
  return leaves.map((leaf, index) => {
    const value = readKeyText(leaf, percentDecoded(texts[index] as string));
    if (!(value instanceof InvalidValue)) return value;
    throw new Refusal({ ...errorAt([...above, { schema }], badValue(leaf, value)), layer: 'protocol' });
  });
}

/** Whether it stands for all entries of a list or leaf-list. */
export function isWholeList(step: PathStep | undefined): boolean {
  return step !== undefined && isRepeated(step.schema) && !step.keys;
}

export function findOperation(parent: NodeSchema, written: string): OperationSchema | undefined {
  const { module, name } = splitName(written);
  const named = ('operations' in parent ? parent.operations : []).filter(
    (each) => each.name === name && (module ?? each.module.name) === each.module.name,
  );
  return named.length === 1 ? named[0] : undefined;
}

/** The segments lead on from `start`. The last may name an action. */
export function readResourcePath(
  schema: Schema,
  segments: readonly string[],
  start: InstancePath = [],
): { path: InstancePath; action?: OperationSchema } {
  const path = [...start];
  for (const [index, segment] of segments.entries()) {
    const last = path.at(-1);
    const parent = last?.schema ?? schema;
    if (isWholeList(last))
      throw invalid(
        `The path goes through "${last?.schema.name}" without naming an entry, as in ${last?.schema.name}=KEY.`,
      );
    if (segment === '') throw invalid('The path has an empty segment. Write a slash within a key as %2F.');
    const equals = segment.indexOf('=');
    const name = percentDecoded(equals < 0 ? segment : segment.slice(0, equals));
    const action =
      last && equals < 0 && index === segments.length - 1 ? findOperation(parent, name) : undefined;
    if (action && !findChild(parent, name)) return { path, action };
    const child = childNamed(parent, name, path);
    path.push(
      equals < 0
        ? { schema: child }
        : { schema: child, keys: readKeys(child, segment.slice(equals + 1), path) },
    );
  }
  return { path };
}

/** For a `point`, or the target of a YANG Patch edit. It names one instance, which `/` alone makes `start` itself. */
export function readOffset(schema: Schema, text: string, start: InstancePath): InstancePath {
  const relative = text.replace(/^\//, '');
  const { path, action } = readResourcePath(schema, text === '/' ? [] : relative.split('/'), start);
  if (action || path.length === 0 || isWholeList(path.at(-1)))
    throw invalid(`${quoted(text)} does not name one data node.`);
  return path;
}
