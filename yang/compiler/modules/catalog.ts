// Decides which file a module's name stands for: one of the user's, or a bundled one.
import type { InputLimits } from '../../limits.js';
import { addTo } from '../../multimap.js';
import { packagePath } from '../../package-path.js';
import { label, type Statement } from '../../syntax/statement.js';
import { didYouMean } from '../../text/suggest.js';
import { compareValues } from '../../value.js';
import type { ErrorLog } from '../errors.js';
import { Candidate, filesIn, type YangFile } from './files.js';

const USE_YANG_DIR = 'in a folder given with --yang-dir';
const IMPORTABLE = ['typedef', 'grouping', 'identity', 'feature', 'extension', 'container', 'list'];

export interface Search {
  readonly name: string;
  readonly revision: string | undefined;
  /** The import or include, if it is not a request. */
  readonly by: Statement | undefined;
  /** A user's file asks, and so was written against the published module. */
  readonly forUser: boolean;
}

export class Catalog {
  private readonly candidates = new Map<string, Candidate[]>();

  constructor(
    sources: ReadonlyMap<string, string>,
    yangDirs: readonly string[],
    private readonly limits: InputLimits,
    private readonly log: ErrorLog,
  ) {
    for (const [path, text] of sources) this.add(new Candidate('given', path, limits, () => text));
    for (const folder of yangDirs) this.addFolder(folder);
    for (const path of filesIn(packagePath('yang/modules'))) this.add(new Candidate('bundled', path, limits));
  }

  /** When it gives nothing, it has reported why. */
  find(search: Search): YangFile | undefined {
    const candidates = this.candidates.get(search.name) ?? [];
    // A file whose revision cannot be told may be the one that the user means.
    const chosen =
      candidates.find((each) => !each.revision && each.origin !== 'bundled' && !each.file) ??
      choose(candidates, search);
    if (!chosen) this.log.report(search.by, this.explainMissing(search, candidates));
    const file = chosen?.file;
    for (const { position, message } of chosen?.errors ?? []) this.log.report(position, message);
    return file;
  }

  /** What to add to a message about something that the module in a file lacks. */
  adviceOn({ root, origin, revision }: YangFile): string {
    if (origin !== 'bundled') return '';
    const name = root.argument;
    const theirs = newest(this.candidates.get(name) ?? [], 'user')?.revision;
    if (theirs && theirs !== revision) {
      return ` The bundled ${name} is in use. To use your revision of it, give --module ${name}@${theirs}.`;
    }
    return revision
      ? ''
      : ` The bundled ${name} holds only part of that module: put the published file ${USE_YANG_DIR}.`;
  }

  private explainMissing({ name, revision }: Search, candidates: readonly Candidate[]): string {
    if (candidates.length === 0) {
      return `No file holds "${name}". Put ${name}.yang ${USE_YANG_DIR}.${didYouMean(name, this.candidates.keys())}`;
    }
    const known = new Set(candidates.map((candidate) => candidate.revision ?? 'one without a revision'));
    return `Revision ${revision} of "${name}" was not found, only ${[...known].join(' and ')}. Put its file ${USE_YANG_DIR}.`;
  }

  private addFolder(folder: string): void {
    try {
      for (const path of filesIn(folder)) this.add(new Candidate('user', path, this.limits));
    } catch (error) {
      this.log.report(
        undefined,
        `The folder of modules ${folder} cannot be read: ${(error as Error).message}`,
      );
    }
  }

  private add(candidate: Candidate): void {
    const { name } = candidate;
    if (name) addTo(this.candidates, name, candidate);
  }
}

/** The candidates come in order of precedence: given texts, the user's folders, the bundled files. */
function choose(candidates: readonly Candidate[], { revision, forUser }: Search): Candidate | undefined {
  if (revision !== undefined) return candidates.find((candidate) => candidate.revision === revision);
  const given = newest(candidates, 'given');
  if (given) return given;
  const ours = newest(candidates, 'bundled');
  // The bundled deviations and engines are written for our revision, so another has to be asked for.
  if (ours?.revision) return candidates.find((candidate) => candidate.revision === ours.revision);
  const theirs = newest(candidates, 'user');
  return theirs && (!ours || forUser || covers(theirs, ours)) ? theirs : ours;
}

function newest(candidates: readonly Candidate[], origin: Candidate['origin']): Candidate | undefined {
  return candidates
    .filter((candidate) => candidate.origin === origin)
    .sort((a, b) => compareValues(b.revision ?? '', a.revision ?? ''))[0];
}

/** An old published revision may lack what the bundled modules import from our partial rendition. */
function covers({ file: theirs }: Candidate, { file: ours }: Candidate): boolean {
  if (!theirs || !ours) return true;
  const defined = new Set(theirs.root.substatements.map(label));
  return ours.root.substatements.every((own) => !IMPORTABLE.includes(own.keyword) || defined.has(label(own)));
}
