import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../limits.js';
import type { Schema } from '../schema/model.js';
import type { ModuleRequest } from '../schema/request.js';
import type { Report } from '../syntax/statement.js';
import { Compilation } from './compile.js';
import { ErrorLog } from './errors.js';
import { Catalog } from './modules/catalog.js';
import { Library, type ParsedModule } from './modules/library.js';
import { mergeRequests, Selection } from './modules/selection.js';
import { vetStandIns } from './stand-ins.js';

export interface SchemaOptions {
  /** The modules that the program itself counts on. No file that merely lies in a folder may break them. */
  readonly own?: readonly ModuleRequest[];
  /** Further modules to implement. A later request for a name adds its revision and features to an earlier one. */
  readonly modules: readonly ModuleRequest[];
  /** Folders to search, with their sub-folders, before the bundled modules. */
  readonly yangDirs?: readonly string[];
  /** Texts by file name, which come before any folder. */
  readonly sources?: ReadonlyMap<string, string>;
  readonly limits?: InputLimits | undefined;
}

function compile(modules: readonly ModuleRequest[], catalog: Catalog): Schema {
  const log = new ErrorLog();
  const requests = mergeRequests(modules);
  const revisions = new Map(Array.from(requests, ([name, { revision }]) => [name, revision]));
  const library = new Library(catalog, revisions, log);
  const selection = new Selection(requests, library, log);
  // Only compiling shows which modules leafrefs point into, and each of those can bring more.
  for (let needed: Iterable<ParsedModule> = []; ; ) {
    selection.extend(needed);
    if (!library.complete) log.throwIfAny();
    const faults: Parameters<Report>[] = [];
    const compilation = new Compilation(library, selection, catalog, (...fault) => faults.push(fault));
    const schema = compilation.run();
    needed = compilation.needed;
    if (compilation.needed.size > 0) continue;
    for (const [at, message] of faults) if (!library.damaged.has(at)) log.report(at, message);
    log.throwIfAny();
    return schema;
  }
}

/** Loads and compiles modules, or throws `ModuleErrors` with everything that is wrong with them. */
export function loadSchema(options: SchemaOptions): Schema {
  const { own = [], modules, yangDirs = [], sources = new Map(), limits = DEFAULT_INPUT_LIMITS } = options;
  const catalog = Catalog.open(sources, yangDirs, limits);
  const bundled = own.filter(({ name }) => catalog.isBundled(name));
  const standIns = bundled.length > 0 ? catalog.findStandIns() : [];
  const objections = vetStandIns(standIns, (tried) => {
    const others = standIns.filter((name) => !tried.includes(name));
    return compile(
      bundled,
      catalog.settingAside(new Map(others.map((name) => [name, 'It is not on trial.']))),
    );
  });
  return compile([...own, ...modules], catalog.settingAside(objections));
}
