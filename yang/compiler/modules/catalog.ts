// Finds the file for a module's name. Files are read only when their name is asked for.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseYang } from '../../syntax/parser.js';
import { all, type Statement } from '../../syntax/statement.js';
import type { ErrorLog } from '../errors.js';

type Origin = 'given' | 'user' | 'bundled';

export interface YangFile {
  readonly origin: Origin;
  readonly text: string;
  readonly root: Statement;
  /** The newest that it lists. */
  readonly revision: string | undefined;
}

interface Entry {
  readonly origin: Origin;
  readonly path: string;
  readonly namedRevision: string | undefined;
  readonly read: () => string;
}

/** RFC 7950 §5.2. */
const FILE_NAME = /^([^@]+?)(?:@(\d{4}-\d\d-\d\d))?\.yang$/;

export class Catalog {
  private readonly entries = new Map<string, Entry[]>();
  private readonly files = new Map<Entry, YangFile | undefined>();

  constructor(
    sources: ReadonlyMap<string, string>,
    yangDirs: readonly string[],
    private readonly log: ErrorLog,
  ) {
    for (const [path, text] of sources) this.add('given', path, () => text);
    for (const folder of yangDirs) this.addFolder('user', folder);
    this.addFolder('bundled', bundledFolder());
  }

  /** That revision, the user's file before ours. With no revision, the one to use by default. */
  find(name: string, revision: string | undefined): YangFile | undefined {
    const entries = this.entries.get(name) ?? [];
    if (revision !== undefined) {
      const match = entries.find((entry) => this.revisionOf(entry) === revision);
      return match && this.open(match);
    }
    const ours = this.newest(entries, 'bundled');
    const given = this.newest(entries, 'given');
    // Our deviations and engines are written for our revision, so another has to be asked for.
    if (!given && ours?.namedRevision) return this.find(name, ours.namedRevision);
    const entry = given ?? this.newest(entries, 'user') ?? ours;
    return entry && this.open(entry);
  }

  /** Why `find` gave nothing, unless that was a fault in a file, which has been reported. */
  explainMissing(name: string, revision: string | undefined): string | undefined {
    const entries = this.entries.get(name) ?? [];
    if (entries.some((entry) => this.files.has(entry) && !this.files.get(entry))) return undefined;
    if (entries.length === 0)
      return `No file holds "${name}". Put ${name}.yang in a folder given with --yang-dir.`;
    const known = new Set(entries.map((entry) => this.revisionOf(entry) ?? 'one without a revision'));
    return `Revision ${revision} of "${name}" was not found, only ${[...known].join(' and ')}. Put its file in a folder given with --yang-dir.`;
  }

  private newest(entries: readonly Entry[], origin: Origin): Entry | undefined {
    const candidates = entries.filter((entry) => entry.origin === origin);
    const revisionOf = (entry: Entry): string => this.revisionOf(entry) ?? '';
    return candidates.sort((a, b) => revisionOf(b).localeCompare(revisionOf(a)))[0];
  }

  private revisionOf(entry: Entry): string | undefined {
    return entry.namedRevision ?? this.open(entry)?.revision;
  }

  private open(entry: Entry): YangFile | undefined {
    if (!this.files.has(entry)) this.files.set(entry, this.parse(entry));
    return this.files.get(entry);
  }

  private parse({ origin, path, read }: Entry): YangFile | undefined {
    let text: string;
    try {
      text = read();
    } catch (error) {
      this.log.report(undefined, `${path} cannot be read: ${(error as Error).message}`);
      return undefined;
    }
    const root = parseYang(text, path, this.log.report);
    if (!root) return undefined;
    const revisions = all(root, 'revision').map(({ argument }) => argument);
    return { origin, text, root, revision: revisions.sort().at(-1) };
  }

  private addFolder(origin: Origin, folder: string): void {
    try {
      for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
        const path = join(folder, name);
        this.add(origin, path, () => readFileSync(path, 'utf8'));
      }
    } catch (error) {
      this.log.report(
        undefined,
        `The folder of modules ${folder} cannot be read: ${(error as Error).message}`,
      );
    }
  }

  private add(origin: Origin, path: string, read: () => string): void {
    const [, name, namedRevision] = FILE_NAME.exec(basename(path)) ?? [];
    if (name)
      this.entries.set(name, [...(this.entries.get(name) ?? []), { origin, path, namedRevision, read }]);
  }
}

/** The modules are not copied into dist/, so compiled code finds them one level further up. */
function bundledFolder(): string {
  const beside = fileURLToPath(new URL('../../modules', import.meta.url));
  return existsSync(beside) ? beside : fileURLToPath(new URL('../../../../yang/modules', import.meta.url));
}
