// Decides which file a module's name stands for: one of the user's, or a bundled one.

import { addTo, didYouMean, packagePath } from '../../../base/index.js';
import type { InputLimits } from '../../limits.js';
import type { Schema } from '../../schema/model.js';
import { all, label, type Statement } from '../../syntax/statement.js';
import { compareValues } from '../../value.js';
import { type ErrorLog, ModuleErrors } from '../errors.js';
import { Candidate, filesIn, indexFiles, type YangFile } from './files.js';
import { findLacking, findNeeds } from './needs.js';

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
  private constructor(
    /** By name, in order of precedence: given texts, the user's folders, the bundled files. */
    private readonly candidates: ReadonlyMap<string, readonly Candidate[]>,
    readonly limits: InputLimits,
    /** By name, why the user's file may not stand in for the bundled one. */
    private readonly setAside: ReadonlyMap<string, string> = new Map(),
  ) {}

  static open(
    sources: ReadonlyMap<string, string>,
    yangDirs: readonly string[],
    limits: InputLimits,
  ): Catalog {
    const found = [
      ...Array.from(sources, ([path, text]) => new Candidate('given', path, limits, () => text)),
      ...yangDirs.flatMap(listFolder).map((path) => new Candidate('user', path, limits)),
      ...filesIn(packagePath('yang/modules')).map((path) => new Candidate('bundled', path, limits)),
    ];
    const candidates = new Map<string, Candidate[]>();
    for (const candidate of found) if (candidate.name) addTo(candidates, candidate.name, candidate);
    return new Catalog(candidates, limits);
  }

  settingAside(objections: ReadonlyMap<string, string>): Catalog {
    return new Catalog(this.candidates, this.limits, objections);
  }

  isBundled(name: string): boolean {
    return this.named(name).some(({ origin }) => origin === 'bundled');
  }

  /** The bundled modules for which a file of the user's would be taken. */
  findStandIns(): string[] {
    return [...this.candidates.keys()].filter((name) => this.standInFor(name));
  }

  /** A sentence for each file that has been set aside. */
  describeSetAside(): string[] {
    return Array.from(
      this.setAside,
      ([name, why]) =>
        `${this.standInFor(name)?.path} cannot stand in for the bundled ${name}, which is used. ${why}`,
    );
  }

  /** When it gives nothing, it has reported why. */
  find(search: Search, log: ErrorLog): YangFile | undefined {
    const chosen = this.choose(search);
    if (!chosen) log.report(search.by, this.explainMissing(search));
    const file = chosen?.file;
    for (const { position, message } of chosen?.errors ?? []) log.report(position, message);
    return file;
  }

  /** It keeps none of the parsed files alive. */
  index(): Schema['findAvailable'] {
    return indexFiles(new Map(Array.from(this.candidates, ([name, [first]]) => [name, first?.path ?? ''])));
  }

  /** What to add to a message about something that the module in a file lacks. */
  adviceOn({ root, origin, revision }: YangFile): string {
    if (origin !== 'bundled') return '';
    const name = root.argument;
    const theirs = newest(this.named(name), 'user')?.revision;
    if (theirs && theirs !== revision) {
      return ` The bundled ${name} is in use. To use your revision of it, give --module ${name}@${theirs}.`;
    }
    if (this.setAside.has(name)) return ` The bundled ${name} is in use, since yours cannot stand in for it.`;
    return revision
      ? ''
      : ` The bundled ${name} holds only part of that module: put the published file ${USE_YANG_DIR}.`;
  }

  private named(name: string): readonly Candidate[] {
    return this.candidates.get(name) ?? [];
  }

  private standInFor(name: string): Candidate | undefined {
    const candidates = this.named(name);
    if (!this.isBundled(name) || candidates.every(({ origin }) => origin === 'bundled')) return undefined;
    const chosen = chooseAmong(candidates, { revision: undefined, forUser: false });
    return chosen?.origin === 'user' ? chosen : undefined;
  }

  private choose(search: Search): Candidate | undefined {
    const { name, revision, by, forUser } = search;
    const candidates = this.named(name);
    const usable = this.setAside.has(name) ? this.withoutStandIns(name, search) : candidates;
    const chosen = chooseAmong(usable, search);
    if (!forUser || revision !== undefined || by?.keyword !== 'import' || !chosen?.file) return chosen;
    // RFC 7950 §5.1.1: an import without a date may get any revision, so it gets one that has what it uses.
    const others = candidates.filter((each) => each !== chosen);
    const needs = others.length > 0 ? findNeeds(by) : [];
    const serves = ({ file }: Candidate): boolean =>
      !!file && findLacking(needs, this.rootsOf(file)).length === 0;
    return serves(chosen) ? chosen : (newestFirst(others).find(serves) ?? chosen);
  }

  /** The user's other revisions are still there for whoever asks for one, and for the importers of a partial module. */
  private withoutStandIns(name: string, { revision, forUser }: Search): Candidate[] {
    const ours = this.named(name).filter(({ origin }) => origin === 'bundled');
    const isOther = ({ file }: Candidate): boolean =>
      !!file && !ours.some((own) => own.revision === file.revision) && (forUser || revision !== undefined);
    return this.named(name).filter((each) => each.origin !== 'user' || isOther(each));
  }

  private rootsOf({ root }: YangFile): Statement[] {
    const submodules = all(root, 'include').flatMap(({ argument }) => this.named(argument));
    return [root, ...submodules.flatMap(({ file }) => file?.root ?? [])];
  }

  private explainMissing({ name, revision }: Search): string {
    const candidates = this.named(name);
    if (candidates.length === 0) {
      return `No file holds "${name}". Put ${name}.yang ${USE_YANG_DIR}.${didYouMean(name, this.candidates.keys())}`;
    }
    const known = new Set(candidates.map((candidate) => candidate.revision ?? 'one without a revision'));
    return `Revision ${revision} of "${name}" was not found, only ${[...known].join(' and ')}. Put its file ${USE_YANG_DIR}.`;
  }
}

function listFolder(folder: string): string[] {
  try {
    return filesIn(folder);
  } catch (error) {
    const message = `The folder of modules ${folder} cannot be read: ${(error as Error).message}`;
    throw new ModuleErrors([{ position: undefined, message }]);
  }
}

function chooseAmong(
  candidates: readonly Candidate[],
  { revision, forUser }: Pick<Search, 'revision' | 'forUser'>,
): Candidate | undefined {
  // A file whose revision cannot be told may be the one that the user means.
  const unreadable = candidates.find(
    (each) => !each.revision && each.origin !== 'bundled' && !each.file && !each.isLink,
  );
  if (unreadable) return unreadable;
  if (revision !== undefined) return candidates.find((candidate) => candidate.revision === revision);
  const given = newest(candidates, 'given');
  if (given) return given;
  const ours = newest(candidates, 'bundled');
  // The bundled deviations and engines are written for our revision, so another has to be asked for.
  if (ours?.revision) return candidates.find((candidate) => candidate.revision === ours.revision);
  const theirs = newest(candidates, 'user');
  return theirs && (!ours || forUser || covers(theirs, ours)) ? theirs : ours;
}

function newestFirst(candidates: readonly Candidate[]): Candidate[] {
  return candidates.toSorted((a, b) => compareValues(b.revision ?? '', a.revision ?? ''));
}

function newest(candidates: readonly Candidate[], origin: Candidate['origin']): Candidate | undefined {
  return newestFirst(candidates.filter((candidate) => candidate.origin === origin))[0];
}

/** An old published revision may lack what the bundled modules import from our partial rendition. */
function covers({ file: theirs }: Candidate, { file: ours }: Candidate): boolean {
  if (!theirs || !ours) return true;
  const importable = ours.root.substatements.filter(({ keyword }) => IMPORTABLE.includes(keyword));
  return findLacking(importable.map(label), [theirs.root]).length === 0;
}
