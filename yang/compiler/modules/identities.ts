// RFC 7950 §7.18.
import type { Identity } from '../../schema/model.js';
import { all, type Statement } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import { type ParsedModule, topLevel } from './library.js';

export class Identities {
  private readonly compiled = new Map<Statement, Identity | 'compiling'>();

  constructor(private readonly context: Context) {}

  /** Those that if-feature leaves in. The others can still be bases. */
  enabledIn(module: ParsedModule): Identity[] {
    return topLevel(module, 'identity').flatMap((statement) => {
      const identity = this.compile(statement);
      return this.context.features.allow(statement) && identity ? [identity] : [];
    });
  }

  /** Of an identity or an identityref. */
  basesOf(statement: Statement): Identity[] {
    return all(statement, 'base').flatMap((base) => {
      const definition = this.context.names.find('identity', base);
      return (definition && this.compile(definition)) ?? [];
    });
  }

  private compile(statement: Statement): Identity | undefined {
    const { names, report } = this.context;
    const known = this.compiled.get(statement);
    if (known === 'compiling') {
      report(statement, `The identity "${statement.argument}" is derived from itself.`);
      return undefined;
    }
    if (known) return known;
    this.compiled.set(statement, 'compiling');
    const identity = {
      id: names.idOf(statement),
      module: this.context.compiled(names.unitOf(statement).module),
      name: statement.argument,
      ancestors: new Set(this.basesOf(statement).flatMap((base) => [base.id, ...base.ancestors])),
    };
    this.compiled.set(statement, identity);
    return identity;
  }
}
