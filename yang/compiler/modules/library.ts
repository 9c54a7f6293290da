// Loads modules with all that they import and include (RFC 7950 §5.1).

import { checkGrammar } from '../../syntax/check.js';
import { all, argumentOf, first, label, type Statement, versionOf } from '../../syntax/statement.js';
import type { Position } from '../../text/position.js';
import type { ErrorLog } from '../errors.js';
import type { Catalog, Search } from './catalog.js';
import type { YangFile } from './files.js';

/** One revision of a module, as statements. */
export interface ParsedModule {
  readonly name: string;
  readonly file: YangFile;
  /** Its own file, then its submodules. */
  readonly units: Unit[];
  /** A sentence to add to a message about something that it lacks, with its leading space, or nothing. */
  readonly advice: string;
}

/** The file of a module or a submodule. Each has its own prefixes. */
export interface Unit {
  readonly file: YangFile;
  readonly module: ParsedModule;
  readonly version: '1' | '1.1';
  readonly prefixes: Map<string, ParsedModule>;
}

/** The top-level statements with a keyword, those of submodules included. */
export function topLevel(module: ParsedModule, keyword: string): Statement[] {
  return module.units.flatMap((unit) => all(unit.file.root, keyword));
}

/** The modules whose prefixes a path uses. */
export function modulesNamedIn(path: string, { prefixes }: Unit): ParsedModule[] {
  return [...path.matchAll(/(?<![\w.-])([A-Za-z_][\w.-]*):/g)].flatMap(
    ([, prefix = '']) => prefixes.get(prefix) ?? [],
  );
}

export class Library {
  /** Statements that lost an ungrammatical part. What else they then seem to lack is not the author's fault. */
  readonly damaged = new Set<Position>();
  /** False if a file or a prefix is missing, so that compiling would only add a flood of errors. */
  complete = true;
  private readonly loaded = new Map<YangFile, ParsedModule>();
  private readonly units = new Map<Statement, Unit>();
  private readonly importing: ParsedModule[] = [];

  constructor(
    private readonly catalog: Catalog,
    /** By module name, the revision that an import without a date gets. */
    private readonly picked: ReadonlyMap<string, string | undefined>,
    private readonly log: ErrorLog,
  ) {}

  get modules(): ParsedModule[] {
    return [...this.loaded.values()];
  }

  unitOf(statement: Statement): Unit {
    let root = statement;
    while (root.parent) root = root.parent;
    return this.units.get(root) as Unit;
  }

  load(name: string, importer?: Statement): ParsedModule | undefined {
    const revision = (importer && argumentOf(importer, 'revision-date')) ?? this.picked.get(name);
    const file = this.find('module', name, revision, importer);
    if (!file) return undefined;
    const known = this.loaded.get(file);
    if (known) return this.refuseCycle(known, importer);
    const module: ParsedModule = { name, file, units: [], advice: this.catalog.adviceOn(file) };
    this.loaded.set(file, module);
    this.importing.push(module);
    this.addUnit(module, file);
    this.importing.pop();
    return module;
  }

  private refuseCycle(module: ParsedModule, importer: Statement | undefined): ParsedModule {
    const start = this.importing.indexOf(module);
    if (start >= 0) {
      const cycle = [...this.importing.slice(start), module].map(({ name }) => name);
      this.log.report(importer, `Imports must not form a cycle: ${cycle.join(' -> ')}.`);
    }
    return module;
  }

  private find(
    keyword: string,
    name: string,
    revision: Search['revision'],
    by: Search['by'],
  ): YangFile | undefined {
    const forUser = by !== undefined && this.unitOf(by).file.origin !== 'bundled';
    const file = this.catalog.find({ name, revision, by, forUser }, this.log);
    if (file?.root.keyword === keyword && file.root.argument === name) return file;
    if (file) {
      const { root } = file;
      this.log.report(
        by ?? root,
        `${root.file} holds ${label(root)}, where ${keyword} "${name}" was expected.`,
      );
    }
    this.complete = false;
    return undefined;
  }

  private addUnit(module: ParsedModule, file: YangFile): void {
    const { root } = file;
    for (const statement of checkGrammar(root, this.log.report)) this.damaged.add(statement);
    const unit: Unit = { file, module, version: versionOf(root), prefixes: new Map() };
    module.units.push(unit);
    this.units.set(root, unit);
    this.bindPrefix(unit, first(root, 'belongs-to') ?? root, module);
    for (const statement of all(root, 'import')) this.addImport(unit, statement);
    for (const statement of all(root, 'include')) this.addInclude(unit, statement);
  }

  private bindPrefix(unit: Unit, holder: Statement, module: ParsedModule): void {
    const prefix = first(holder, 'prefix');
    const taken = prefix && unit.prefixes.get(prefix.argument);
    if (taken) this.log.report(prefix, `The prefix "${prefix.argument}" already stands for ${taken.name}.`);
    if (prefix && !taken) unit.prefixes.set(prefix.argument, module);
    else this.complete = false;
  }

  private addImport(unit: Unit, statement: Statement): void {
    const module = this.load(statement.argument, statement);
    if (!module) return;
    this.bindPrefix(unit, statement, module);
    if (unit.version === '1' && first(statement, 'revision-date') && versionOf(module.file.root) === '1.1') {
      // §12.
      this.log.report(
        statement,
        `A YANG 1.0 module cannot import the YANG 1.1 module ${module.name} by revision.`,
      );
    }
  }

  private addInclude(unit: Unit, statement: Statement): void {
    const { module } = unit;
    const name = statement.argument;
    const revision = argumentOf(statement, 'revision-date') ?? this.includedRevision(module, name);
    const known = module.units.find(({ file }) => file !== module.file && file.root.argument === name);
    const file = known?.file ?? this.find('submodule', name, revision, statement);
    if (!file) return;
    const fault = includeFault(unit, file, revision);
    if (fault) {
      this.log.report(statement, fault);
      this.complete = false;
    } else if (!known) this.addUnit(module, file);
  }

  private includedRevision(module: ParsedModule, name: string): string | undefined {
    const include = all(module.file.root, 'include').find(({ argument }) => argument === name);
    return include && argumentOf(include, 'revision-date');
  }
}

/** §7.1.6, §7.2.2 and §12. */
function includeFault(
  unit: Unit,
  { root, revision }: YangFile,
  wanted: string | undefined,
): string | undefined {
  const { module, version } = unit;
  const owner = argumentOf(root, 'belongs-to') ?? module.name;
  if (owner !== module.name) return `The ${label(root)} belongs to ${owner}, not to ${module.name}.`;
  if (root === unit.file.root) return `The ${label(root)} includes itself.`;
  if (versionOf(root) !== version) return `The ${label(root)} must have the yang-version of ${module.name}.`;
  if (wanted !== undefined && wanted !== revision) return `The ${label(root)} is included in two revisions.`;
  if (
    version === '1.1' &&
    !all(module.file.root, 'include').some(({ argument }) => argument === root.argument)
  ) {
    return `The ${label(root)} must also be included by ${module.name} itself.`;
  }
  return undefined;
}
