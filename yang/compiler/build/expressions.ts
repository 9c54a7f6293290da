// The XPath expressions of must, when and path (RFC 7950 §6.4).

import { oneLine } from '../../../base/index.js';
import type { Must, When } from '../../schema/model.js';
import { all, first, type Statement } from '../../syntax/statement.js';
import type { XPath } from '../../xpath/ast.js';
import { parseXPath } from '../../xpath/parser.js';
import type { Context } from '../context.js';
import type { Unit } from '../modules/library.js';
import type { Draft, SharedWhen } from '../tree/draft.js';
import { restrictionOf } from '../types/bounds.js';

export class Expressions {
  private readonly parsed = new Map<Statement, Map<string, XPath | undefined>>();
  private readonly shared = new Map<SharedWhen, When | undefined>();
  private readonly prefixes = new Map<Unit, ReadonlyMap<string, string>>();

  constructor(private readonly context: Context) {}

  mustsOf(draft: Draft): Must[] {
    return all(draft, 'must').flatMap((statement) => {
      const xpath = this.parse(statement, draft.module.name);
      return xpath ? [{ xpath, ...restrictionOf(statement) }] : [];
    });
  }

  /** Outermost first. */
  whensOf(draft: Draft): When[] {
    const own = first(draft, 'when');
    if (!own && draft.inheritedWhens.length === 0) return [];
    const context = draft.keyword === 'choice' || draft.keyword === 'case' ? 'parent' : 'self';
    const inherited = draft.inheritedWhens.toReversed().map((shared) => {
      if (!this.shared.has(shared)) this.shared.set(shared, this.when(shared.statement, draft, 'parent'));
      return this.shared.get(shared);
    });
    return [...inherited, own && this.when(own, draft, context)].filter((when) => when !== undefined);
  }

  private when(statement: Statement, draft: Draft, context: When['context']): When | undefined {
    const xpath = this.parse(statement, draft.module.name);
    return xpath && { xpath, context };
  }

  /** §6.4.1: prefixes are those where it is written, but bare names belong to the node that it is on. */
  parse(statement: Statement, defaultModule: string): XPath | undefined {
    const byModule = this.parsed.get(statement) ?? new Map<string, XPath | undefined>();
    this.parsed.set(statement, byModule);
    if (!byModule.has(defaultModule)) byModule.set(defaultModule, this.parseAnew(statement, defaultModule));
    return byModule.get(defaultModule);
  }

  private parseAnew(statement: Statement, defaultModule: string): XPath | undefined {
    const unit = this.context.names.unitOf(statement);
    const prefixes =
      this.prefixes.get(unit) ?? new Map(Array.from(unit.prefixes, ([prefix, { name }]) => [prefix, name]));
    this.prefixes.set(unit, prefixes);
    try {
      return parseXPath(
        statement.argument,
        { prefixes, defaultModule, homeModule: unit.module.name },
        this.context.limits,
      );
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const source = oneLine(statement.argument);
      this.context.report(
        statement,
        `The ${statement.keyword} "${source}" is not valid XPath. ${error.message}`,
      );
      return undefined;
    }
  }
}
