// The CONFIG arguments of the commands: XML or JSON files, merged in order.

import { createReadStream } from 'node:fs';
import { treeOf } from '../yang/data/edit.js';
import { type DataError, ErrorList, Refusal, type Report } from '../yang/data/errors.js';
import type { Fragment } from '../yang/data/fragment.js';
import type { Node } from '../yang/data/node.js';
import { locatorOf } from '../yang/encoding/locate.js';
import { readJsonDocument } from '../yang/json/document.js';
import { sizeText } from '../yang/limits.js';
import type { Schema } from '../yang/schema/model.js';
import { decodeText } from '../yang/text/file.js';
import { readXmlDocument } from '../yang/xml/document.js';
import { UsageError } from './options.js';

interface ConfigFile {
  readonly name: string;
  /** Kept, since a pipe cannot be read again. */
  readonly bytes: Uint8Array;
}

export interface ConfigOptions {
  /** Allows state data, as a saved reply to <get> has. */
  readonly state?: boolean;
}

interface ReadOptions extends ConfigOptions {
  readonly report: Report;
  /** Marks every node with its position. Errors have theirs in any case. */
  readonly positions?: boolean;
}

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
  const text = decodeText(bytes, file);
  const [first] = /\S/.exec(text) ?? [];
  if (first === '<') return readXmlDocument(schema, text, { ...options, file, edit: true });
  if (first && '{[/'.includes(first)) return [readJsonDocument(schema, text, { ...options, file })];
  const message = first
    ? 'The file is neither XML, which starts with "<", nor JSON, which starts with "{".'
    : 'The file is empty. An empty configuration is written <config/> or {}.';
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

export class ConfigFiles {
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
    const files = await Promise.all(paths.map((path) => readInput(path, schema.limits.configFileBytes)));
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
      throw error instanceof Refusal ? new Refusal(this.located(error.errors)) : error;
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
    const options = { ...this.options, report: errors.report, positions };
    const fragments = this.files.flatMap((file) => read(this.schema, file, options));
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
