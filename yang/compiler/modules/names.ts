// Resolves prefixes and the names of definitions (RFC 7950 §5.5, §6.2.1).

import { didYouMean } from '../../../base/index.js';
import { BUILT_IN_TYPES } from '../../syntax/grammar.js';
import { argumentOf, label, type Report, type Statement, splitName } from '../../syntax/statement.js';
import { type Library, type ParsedModule, topLevel, type Unit } from './library.js';

type DefinitionKind = 'typedef' | 'grouping' | 'identity' | 'feature' | 'extension';

const STATUSES = ['current', 'deprecated', 'obsolete'] as const;
export type Status = (typeof STATUSES)[number];

/** The status of something within `inherited`, which it cannot be more current than. */
export function statusWithin(inherited: Status, statement: Pick<Statement, 'substatements'>): Status {
  const own = (argumentOf(statement, 'status') ?? 'current') as Status;
  return isOlder(own, inherited) ? own : inherited;
}

export function isOlder(a: Status, b: Status): boolean {
  return STATUSES.indexOf(a) > STATUSES.indexOf(b);
}

function lexicalStatus(statement: Statement | undefined): Status {
  return statement ? statusWithin(lexicalStatus(statement.parent), statement) : 'current';
}

export class Names {
  private readonly indexes = new Map<ParsedModule, Map<string, Statement>>();

  constructor(
    private readonly library: Library,
    private readonly report: Report,
  ) {}

  unitOf(statement: Statement): Unit {
    return this.library.unitOf(statement);
  }

  /** The module that a prefix stands for where `at` is written. */
  module(at: Statement, prefix: string | undefined): ParsedModule | undefined {
    const unit = this.unitOf(at);
    const module = prefix === undefined ? unit.module : unit.prefixes.get(prefix);
    if (!module) this.report(at, `The prefix "${prefix}" is not declared by an import.`);
    return module;
  }

  /** `module:name` of a definition. */
  idOf(definition: Statement): string {
    return `${this.unitOf(definition).module.name}:${definition.argument}`;
  }

  find(kind: DefinitionKind, at: Statement, reference = at.argument): Statement | undefined {
    const [prefix, name] = splitName(reference);
    const module = this.module(at, prefix);
    if (!module) return undefined;
    const local = module === this.unitOf(at).module;
    const found = local ? this.inScope(kind, name, at) : this.atTopLevel(module, kind, name);
    if (!found) {
      const defined = topLevel(module, kind).map(({ argument }) => argument);
      const advice =
        module.advice ||
        didYouMean(name, kind === 'typedef' && !prefix ? [...BUILT_IN_TYPES, ...defined] : defined);
      this.report(at, `The ${kind} "${name}" is not defined in ${module.name}.${advice}`);
    }
    return found;
  }

  /** The definition that an unprefixed name means within `scope`. */
  inScope(kind: string, name: string, scope: Statement): Statement | undefined {
    if (!scope.parent) return this.atTopLevel(this.unitOf(scope).module, kind, name);
    const own = scope.substatements.find(({ keyword, argument }) => keyword === kind && argument === name);
    return own ?? this.inScope(kind, name, scope.parent);
  }

  /** §7.21.2: nothing may refer to a definition of its own module that is less current than itself. */
  checkStatus(reference: Statement, definition: Statement, inherited: Status = 'current'): void {
    const status = statusWithin('current', definition);
    if (!isOlder(status, inherited) || !isOlder(status, lexicalStatus(reference))) return;
    if (this.unitOf(reference).module !== this.unitOf(definition).module) return;
    this.report(
      reference,
      `The ${label(definition)} is ${status}, so what refers to it must be ${status} too.`,
    );
  }

  private atTopLevel(module: ParsedModule, kind: string, name: string): Statement | undefined {
    let index = this.indexes.get(module);
    if (!index) {
      const statements = module.units.flatMap((unit) => unit.file.root.substatements).reverse();
      index = new Map(
        statements.map((statement) => [`${statement.keyword} ${statement.argument}`, statement]),
      );
      this.indexes.set(module, index);
    }
    return index.get(`${kind} ${name}`);
  }
}
