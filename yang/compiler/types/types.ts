// Compiles type statements through their typedefs (RFC 7950 §7.3, §9).
import type { Bounds, IntegerName, Type } from '../../schema/model.js';
import { BUILT_IN_TYPES } from '../../syntax/grammar.js';
import { all, argumentOf, first, isExtension, label, type Statement } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import type { Identities } from '../modules/identities.js';
import type { Status } from '../modules/names.js';
import { integerBounds, narrow } from './bounds.js';
import { compileMembers, type Members } from './members.js';
import { patternOf } from './patterns.js';

/** A leafref's path means something only at a leaf, so a typedef leaves it open. */
export interface OpenLeafref {
  readonly kind: 'leafref';
  readonly typedefs: readonly string[];
  readonly path: Statement;
  readonly requireInstance: boolean;
}

type OpenMember = Exclude<Type, { kind: 'leafref' | 'union' }> | OpenLeafref;

export type OpenType =
  | OpenMember
  | { readonly kind: 'union'; readonly typedefs: readonly string[]; readonly members: readonly OpenMember[] };

/** A type, with what its typedefs hand down. */
export interface Derived {
  readonly type: OpenType;
  readonly default?: Statement | undefined;
  readonly units?: string | undefined;
  readonly members?: Members;
}

interface Substatements {
  /** Needed where the built-in type is named. */
  readonly defining?: string;
  /** Allowed there, and in derived types. */
  readonly restricting: readonly string[];
}

const SUBSTATEMENTS: Readonly<Record<Type['kind'], Substatements>> = {
  integer: { restricting: ['range'] },
  decimal64: { defining: 'fraction-digits', restricting: ['range'] },
  string: { restricting: ['length', 'pattern'] },
  binary: { restricting: ['length'] },
  boolean: { restricting: [] },
  empty: { restricting: [] },
  enumeration: { defining: 'enum', restricting: ['enum'] },
  bits: { defining: 'bit', restricting: ['bit'] },
  identityref: { defining: 'base', restricting: [] },
  'instance-identifier': { restricting: ['require-instance'] },
  leafref: { defining: 'path', restricting: ['require-instance'] },
  union: { defining: 'type', restricting: [] },
};

const ANY_LENGTH = integerBounds(64, false);

function builtInKind(name: string): Type['kind'] | undefined {
  if (!BUILT_IN_TYPES.includes(name)) return undefined;
  return /^u?int/.test(name) ? 'integer' : (name as Type['kind']);
}

export function membersOf(type: OpenType): readonly OpenMember[] {
  return type.kind === 'union' ? type.members : [type];
}

export function isClosed(type: OpenType): type is OpenType & Type {
  return membersOf(type).every((member) => member.kind !== 'leafref');
}

/** A result is undefined when a fault, which has been reported, leaves no type to go on with. */
export class Types {
  private readonly compiled = new Map<Statement, Derived | undefined>();
  private readonly compiling = new Set<Statement>();

  constructor(
    private readonly context: Context,
    private readonly identities: Identities,
  ) {}

  /** The type of a leaf, a leaf-list or an annotation. */
  of(holder: Pick<Statement, 'substatements'>, status: Status = 'current'): Derived | undefined {
    const statement = first(holder, 'type');
    return statement && this.compile(statement, status);
  }

  typedef(definition: Statement): Derived | undefined {
    if (this.compiled.has(definition)) return this.compiled.get(definition);
    const { names, report } = this.context;
    if (this.compiling.has(definition)) {
      report(definition, `The ${label(definition)} is derived from itself.`);
      return undefined;
    }
    if (builtInKind(definition.argument))
      report(definition, `The ${label(definition)} has the name of a built-in type.`);
    this.compiling.add(definition);
    const base = this.of(definition);
    const derived = base && {
      ...base,
      type: { ...base.type, typedefs: [names.idOf(definition), ...base.type.typedefs] },
      default: first(definition, 'default') ?? base.default,
      units: argumentOf(definition, 'units') ?? base.units,
    };
    this.compiled.set(definition, derived);
    return derived;
  }

  private compile(statement: Statement, status: Status): Derived | undefined {
    if (!this.compiled.has(statement)) {
      const kind = builtInKind(statement.argument);
      this.compiled.set(
        statement,
        kind ? this.builtIn(statement, kind, status) : this.derive(statement, status),
      );
    }
    return this.compiled.get(statement);
  }

  private derive(statement: Statement, status: Status): Derived | undefined {
    const { names } = this.context;
    const definition = names.find('typedef', statement);
    const base = definition && this.typedef(definition);
    if (!base) return undefined;
    names.checkStatus(statement, definition, status);
    const { kind } = base.type;
    const frozen = names.unitOf(statement).version === '1' && (kind === 'enumeration' || kind === 'bits');
    this.checkSubstatements(statement, kind, frozen ? [] : SUBSTATEMENTS[kind].restricting);
    return this.restrict(base, statement);
  }

  private builtIn(statement: Statement, kind: Type['kind'], status: Status): Derived | undefined {
    const { defining, restricting } = SUBSTATEMENTS[kind];
    this.checkSubstatements(statement, kind, defining ? [defining, ...restricting] : restricting);
    if (defining && !first(statement, defining)) {
      this.context.report(
        statement,
        `The type ${kind} needs ${defining === 'enum' ? 'an' : 'a'} "${defining}" statement.`,
      );
      return undefined;
    }
    const type = this.unrestricted(statement, kind, status);
    return type && this.restrict({ type }, statement);
  }

  private checkSubstatements(statement: Statement, kind: Type['kind'], allowed: readonly string[]): void {
    for (const child of statement.substatements) {
      if (isExtension(child) || allowed.includes(child.keyword)) continue;
      const base = builtInKind(statement.argument) ? '' : `, which is derived from ${kind}`;
      this.context.report(child, `"${child.keyword}" cannot restrict the type ${statement.argument}${base}.`);
    }
  }

  private unrestricted(statement: Statement, kind: Type['kind'], status: Status): OpenType | undefined {
    const typedefs: string[] = [];
    switch (kind) {
      case 'integer': {
        const name = statement.argument as IntegerName;
        return { kind, typedefs, name, range: integerBounds(Number(name.split('int')[1]), name[0] !== 'u') };
      }
      case 'decimal64': {
        const fractionDigits = Number(argumentOf(statement, 'fraction-digits'));
        return { kind, typedefs, fractionDigits, range: integerBounds(64, true) };
      }
      case 'string':
        return { kind, typedefs, length: undefined, patterns: [] };
      case 'binary':
        return { kind, typedefs, length: undefined };
      case 'boolean':
      case 'empty':
        return { kind, typedefs };
      case 'enumeration':
        return { kind, typedefs, enums: new Map() };
      case 'bits':
        return { kind, typedefs, bits: new Map() };
      case 'identityref': {
        const bases = this.identities.basesOf(statement);
        return bases.length > 0 ? { kind, typedefs, bases } : undefined;
      }
      case 'instance-identifier':
        return { kind, typedefs, requireInstance: true };
      case 'leafref':
        return { kind, typedefs, path: first(statement, 'path') as Statement, requireInstance: true };
      case 'union':
        return this.union(statement, status);
    }
  }

  private union(statement: Statement, status: Status): OpenType | undefined {
    const members: OpenMember[] = [];
    let complete = true;
    for (const member of all(statement, 'type')) {
      const type = this.compile(member, status)?.type;
      if (type) members.push(...membersOf(type));
      else complete = false;
    }
    return complete ? { kind: 'union', typedefs: [], members } : undefined;
  }

  private restrict(base: Derived, statement: Statement): Derived {
    const { type } = base;
    if (type.kind !== 'enumeration' && type.kind !== 'bits')
      return { ...base, type: this.narrowed(type, statement) };
    const kind = type.kind === 'bits' ? 'bit' : 'enum';
    if (!first(statement, kind)) return base;
    const members = compileMembers(statement, kind, base.members, this.context);
    const restricted =
      type.kind === 'bits' ? { ...type, bits: members.enabled } : { ...type, enums: members.enabled };
    return { ...base, members, type: restricted };
  }

  private narrowed(type: OpenType, statement: Statement): OpenType {
    const range = first(statement, 'range');
    const { report } = this.context;
    switch (type.kind) {
      case 'integer':
        return range ? { ...type, range: narrow(type.range, range, 0, report) } : type;
      case 'decimal64':
        return range ? { ...type, range: narrow(type.range, range, type.fractionDigits, report) } : type;
      case 'string': {
        const added = all(statement, 'pattern').flatMap((pattern) => patternOf(pattern, this.context) ?? []);
        return {
          ...type,
          length: this.length(type.length, statement),
          patterns: [...type.patterns, ...added],
        };
      }
      case 'binary':
        return { ...type, length: this.length(type.length, statement) };
      case 'leafref':
      case 'instance-identifier':
        return { ...type, requireInstance: this.requiresInstance(type, statement) };
      default:
        return type;
    }
  }

  private length(base: Bounds | undefined, statement: Statement): Bounds | undefined {
    const length = first(statement, 'length');
    return length ? narrow(base ?? ANY_LENGTH, length, 0, this.context.report) : base;
  }

  private requiresInstance(base: { kind: string; requireInstance: boolean }, statement: Statement): boolean {
    const flag = first(statement, 'require-instance');
    if (flag && base.kind === 'leafref' && this.context.names.unitOf(flag).version === '1') {
      this.context.report(flag, 'A leafref can have "require-instance" only with "yang-version 1.1".');
    }
    return flag ? flag.argument === 'true' : base.requireInstance;
  }
}
