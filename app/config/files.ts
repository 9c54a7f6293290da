// The CONFIG arguments of the commands: XML or JSON files and directories of them, merged in order.

import { createReadStream, statSync } from 'node:fs';
import { sizeText } from '../../base/index.js';
import { isBgpq4, ROUTING_KNOWLEDGE, readBgpq4, withTreeHint } from '../../routing/index.js';
import type { Fragment, Leniency, Node, Schema } from '../../yang/index.js';
import {
  type DataError,
  decodeText,
  ErrorList,
  isChunked,
  locatorOf,
  Refusal,
  type Report,
  readJsonDocument,
  readXmlDocument,
  storedCursor,
  treeOf,
  withoutChatter,
} from '../../yang/index.js';
import { UsageError } from '../errors.js';
import { listConfigFolder } from './folder.js';
import { printSkipped, type Skipped, SkippedData } from './skipped.js';

interface ConfigFile {
  readonly name: string;
  /** Kept, since a pipe cannot be read again. */
  readonly bytes: Uint8Array;
}

export interface ConfigOptions {
  /** Allows state data, as a saved reply to <get> has. */
  readonly state?: boolean | undefined;
  /** Leaves out state data, and the data of unknown modules where it cannot change what the rest means. */
  readonly skipUnknown?: boolean | undefined;
  /** What messages call `skipUnknown`, where that is not the flag. */
  readonly skipOption?: string | undefined;
  /** The file or directory that these are compared with. A directory is read without it. */
  readonly otherSide?: string | undefined;
  /** Told once of each thing that is left out. Without it they are listed on standard error. */
  readonly onSkipped?: ((item: Skipped) => void) | undefined;
}

interface ReadOptions extends Pick<ConfigOptions, 'state'> {
  readonly leniency: Leniency;
  readonly report: Report;
  /** Marks every node with its position. Errors have theirs in any case. */
  readonly positions?: boolean;
}

/** A rule without a vendor's condition would apply to more. */
const ACCESS_RULES = { path: '/ietf-netconf-acm:nacm/rule-list/rule' };
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\s*$/, 'The file is empty. An empty configuration is written <config/> or {}.'],
  [
    /^\s*(sub)?module\s+\S+\s*\{/,
    'The file is a YANG module, not data. Load it with --yang-dir and --module.',
  ],
  [
    /^\s*(route-map|route-policy|ip prefix-list|router bgp|hostname|policy-options|set policy-options)\s/m,
    "The file is in a router's own language, which is neither XML nor JSON. Export its OpenConfig or IETF data.",
  ],
  [/^(---|[\w:-]+:)\s*$/m, 'The file looks like YAML, and is neither XML nor JSON. Convert it to JSON.'],
];
const SNIFFED_CHARACTERS = 4096;
const READ_BYTES = 2 ** 20;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
};

/** Stops at the limit, since a pipe tells no size and may never end. */
async function bytesOf(stream: AsyncIterable<Buffer>, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > most) throw new Error(`it is larger than the limit of ${sizeText(most)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The path `-` is standard input. */
export async function readInput(path: string, mostBytes: number): Promise<ConfigFile> {
  const name = path === '-' ? '<stdin>' : path;
  const refuse = (reason: string): never => {
    throw new Refusal({ tag: 'operation-failed', message: `${name} cannot be read: ${reason}.` });
  };
  const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: READ_BYTES });
  const bytes = await bytesOf(stream, mostBytes).catch(({ code = '', message }: NodeJS.ErrnoException) =>
    refuse(REASONS[code] ?? message),
  );
  return { name, bytes };
}

/** The content decides the format, and not the file's name. */
function parse(schema: Schema, { name: file, bytes }: ConfigFile, options: ReadOptions): Fragment[] {
  const text = withoutChatter(decodeText(bytes, file));
  const start = text.search(/\S/);
  const head = start < 0 ? '' : text.slice(start, start + SNIFFED_CHARACTERS);
  if (head.startsWith('<') || isChunked(head))
    return readXmlDocument(schema, text, { ...options, file, edit: true });
  if (isBgpq4(schema, head)) return readBgpq4(schema, text, { ...options, file });
  if (/^[{[/]/.test(head)) return readJsonDocument(schema, text, { ...options, file, edit: true });
  const message =
    OTHER_FORMATS.find(([pattern]) => pattern.test(head))?.[1] ??
    'The file is neither XML, which starts with "<", nor JSON, which starts with "{".';
  throw new Refusal({ tag: 'malformed-message', message, position: { file, line: 1, column: 1 } });
}

function read(schema: Schema, file: ConfigFile, options: ReadOptions): Fragment[] {
  try {
    return parse(schema, file, options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    error.errors.forEach(options.report);
    return [];
  }
}

/** The files that a CONFIG argument stands for. */
function expand(
  path: string,
  schema: Schema,
  { onSkipped = printSkipped, otherSide }: ConfigOptions,
): string[] {
  if (path === '-' || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const { files, skipped } = listConfigFolder(path, schema, otherSide);
  for (const item of skipped) onSkipped(item);
  return files;
}

export class ConfigFiles {
  private hasListedSkipped = false;

  private constructor(
    private readonly schema: Schema,
    private readonly files: readonly ConfigFile[],
    private readonly options: ConfigOptions,
  ) {}

  /** The path `-` is standard input. */
  static async open(
    schema: Schema,
    paths: readonly string[],
    options: ConfigOptions = {},
  ): Promise<ConfigFiles> {
    if (paths.indexOf('-') !== paths.lastIndexOf('-'))
      throw new UsageError('Standard input can be given only once.');
    const files: ConfigFile[] = [];
    // One at a time, since a directory may have more files than a process may open.
    for (const path of paths.flatMap((each) => expand(each, schema, options)))
      files.push(await readInput(path, schema.limits.configFileBytes));
    return new ConfigFiles(schema, files, options);
  }

  /** With one more, which is merged last. Errors in it are given that name as their file. */
  withText(name: string, text: string): ConfigFiles {
    return new ConfigFiles(this.schema, [...this.files, { name, bytes: Buffer.from(text) }], this.options);
  }

  /**
   * Merges the files and hands the tree, not yet validated, to `use`. Every error that a Refusal from
   * either step has is given its file and line.
   */
  withTree<T>(use: (tree: Node) => T): T {
    const tree = this.merged(this.fragments());
    try {
      return use(tree);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const root = storedCursor(this.schema, tree);
      throw new Refusal(this.located(error.errors.map((each) => withTreeHint(each, root))));
    }
  }

  private merged(fragments: readonly Fragment[]): Node {
    try {
      return treeOf(this.schema, fragments);
    } catch (error) {
      // Fails in the same way, but now knows where.
      if (error instanceof Refusal) treeOf(this.schema, this.fragments(true));
      throw error;
    }
  }

  /** Positions double the memory that data takes, so they are asked for only once there are errors. */
  fragments(positions = false): Fragment[] {
    const errors = new ErrorList(this.schema.limits);
    const {
      state,
      skipUnknown = false,
      skipOption = '--skip-unknown',
      onSkipped = printSkipped,
    } = this.options;
    const skipped = new SkippedData();
    const essentialPlaces = [...ROUTING_KNOWLEDGE.essentialPlaces, ACCESS_RULES];
    const leniency = { ...ROUTING_KNOWLEDGE, essentialPlaces, skipUnknown, skipOption, onSkip: skipped.add };
    const options = { state, leniency, report: errors.report, positions };
    const fragments = this.files.flatMap((file) => read(this.schema, file, options));
    if (!this.hasListedSkipped) for (const item of skipped.items) onSkipped(item);
    this.hasListedSkipped = true;
    errors.throwIfAny();
    return fragments;
  }

  private located(errors: readonly DataError[]): DataError[] {
    const locate = locatorOf(this.fragments(true));
    const names = this.files.map(({ name }) => name);
    const fileOrder = ({ position }: DataError): number =>
      position ? names.indexOf(position.file) : names.length;
    return errors
      .map((error) => ({ ...error, position: error.position ?? (error.path && locate(error.path)) }))
      .sort((a, b) => fileOrder(a) - fileOrder(b) || (a.position?.line ?? 0) - (b.position?.line ?? 0));
  }
}
