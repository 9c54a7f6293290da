// Turns statements into draft nodes, expanding uses (RFC 7950 §7.13) and augment (§7.17).
import { all, first, isExtension, label, type Statement } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import type { ParsedModule } from '../modules/library.js';
import { type Status, statusWithin } from '../modules/names.js';
import { refine } from './amend.js';
import { type Branch, type Draft, describe, isDraft, locate, reportMissingTarget } from './draft.js';

const DATA = ['container', 'list', 'leaf', 'leaf-list', 'choice', 'anydata', 'anyxml'];
const NODES = new Set([...DATA, 'case', 'rpc', 'action', 'notification']);

/** What an augment or a uses may add to each kind of node. */
const ADDABLE: ReadonlyMap<string, readonly string[]> = new Map([
  ['container', [...DATA, 'action', 'notification']],
  ['list', [...DATA, 'action', 'notification']],
  ['choice', [...DATA, 'case']],
  ['case', DATA],
  ['input', DATA],
  ['output', DATA],
  ['notification', DATA],
  ['root', [...DATA, 'rpc', 'notification']],
]);

interface Site {
  readonly parent: Branch;
  readonly module: ParsedModule;
  readonly status: Status;
}

export class Expander {
  readonly usedGroupings = new Set<Statement>();
  private readonly expanding = new Set<Statement>();
  private nodeCount = 0;

  constructor(private readonly context: Context) {}

  /** Adds the nodes that a block defines to a parent, and gives them. */
  addChildren(block: Statement, site: Site): Draft[] {
    return block.substatements.flatMap((statement) => {
      if (statement.keyword === 'uses') return this.addUses(statement, site);
      return NODES.has(statement.keyword) ? this.addNode(statement, site) : [];
    });
  }

  /** Applies augments in whatever order lets each find its target, which another may add. */
  applyAugments(augments: readonly Statement[], start: readonly Draft[], home?: ParsedModule): void {
    const attempt = (statement: Statement): [Statement, string][] => {
      const module = home ?? this.context.names.unitOf(statement).module;
      const target = locate(start, { statement, path: statement.argument, home: module }, this.context);
      if (typeof target === 'string') return [[statement, target]];
      this.augment(statement, target, module);
      return [];
    };
    let count = augments.length;
    let failures = augments.flatMap(attempt);
    while (failures.length > 0 && failures.length < count) {
      count = failures.length;
      failures = failures.flatMap(([statement]) => attempt(statement));
    }
    for (const [statement, reason] of failures) reportMissingTarget(statement, reason, this.context);
  }

  /** A container that holds what a grouping defines, so that an unused one can be checked too. */
  sample(grouping: Statement, parent: Branch): void {
    const module = this.context.names.unitOf(grouping).module;
    const status = statusWithin('current', grouping);
    const holder = this.attach('container', grouping.argument, grouping, [], { parent, module, status });
    this.addGrouping(grouping, { parent: holder, module, status });
  }

  private augment(statement: Statement, target: Draft, module: ParsedModule): void {
    if (!ADDABLE.has(target.keyword)) {
      this.context.report(statement, `The ${describe(target)} cannot be augmented.`);
      return;
    }
    const added = this.addChildren(statement, {
      parent: target,
      module,
      status: statusWithin(target.status, statement),
    });
    this.passOn(statement, added);
    if (target.module !== module) for (const draft of added) draft.augment = statement;
  }

  private addUses(uses: Statement, site: Site): Draft[] {
    const { names, report } = this.context;
    const grouping = names.find('grouping', uses);
    if (!grouping) return [];
    if (this.expanding.has(grouping)) {
      report(uses, `The ${label(grouping)} uses itself.`);
      return [];
    }
    if (this.nodeCount > this.context.limits.schemaNodes) {
      report(
        names.unitOf(uses).file.root,
        `The groupings expand to more than ${this.context.limits.schemaNodes} nodes.`,
      );
      return [];
    }
    names.checkStatus(uses, grouping, site.status);
    const added = this.addGrouping(grouping, { ...site, status: statusWithin(site.status, uses) });
    this.passOn(uses, added);
    this.applyAugments(all(uses, 'augment'), added, site.module);
    for (const statement of all(uses, 'refine')) {
      const target = locate(added, { statement, path: statement.argument, home: site.module }, this.context);
      if (typeof target === 'string') reportMissingTarget(statement, target, this.context);
      else refine(target, statement, this.context);
    }
    return added;
  }

  private addGrouping(grouping: Statement, site: Site): Draft[] {
    this.usedGroupings.add(grouping);
    this.expanding.add(grouping);
    const added = this.addChildren(grouping, site);
    this.expanding.delete(grouping);
    return added;
  }

  /** The conditions and extensions of a uses or an augment apply to each node that it adds. */
  private passOn(statement: Statement, added: readonly Draft[]): void {
    const [when] = all(statement, 'when').map((condition) => ({ statement: condition }));
    const removedBy = this.context.features.explainRemoval(statement);
    const extensions = statement.substatements.filter(isExtension);
    for (const draft of added) {
      if (when) draft.inheritedWhens.push(when);
      draft.removedBy ??= removedBy;
      if (extensions.length > 0) draft.substatements = [...draft.substatements, ...extensions];
    }
  }

  private addNode(statement: Statement, site: Site): Draft[] {
    const { keyword, argument } = statement;
    const { parent } = site;
    if (!ADDABLE.get(parent.keyword)?.includes(keyword)) {
      const place = isDraft(parent) ? `in ${describe(parent)}` : 'at the top level of a module';
      this.context.report(statement, `The ${label(statement)} cannot be placed ${place}.`);
      return [];
    }
    if (parent.keyword === 'choice' && keyword !== 'case') {
      // §7.9.2: the case is implied, and paths name it all the same.
      const implied = this.attach('case', argument, statement, [], {
        ...site,
        status: statusWithin(site.status, statement),
      });
      this.addNode(statement, { ...site, parent: implied });
      return [implied];
    }
    const status = statusWithin(site.status, statement);
    const draft = this.attach(keyword, argument, statement, statement.substatements, {
      parent,
      module: site.module,
      status,
    });
    const inside = { parent: draft, module: site.module, status };
    if (keyword === 'rpc' || keyword === 'action') this.addParameters(statement, inside);
    else this.addChildren(statement, inside);
    return [draft];
  }

  /** Input and output exist even when they are not written, and so can be augmented (§7.14). */
  private addParameters(operation: Statement, site: Site): void {
    for (const keyword of ['input', 'output']) {
      const statement = first(operation, keyword);
      const parent = this.attach(
        keyword,
        keyword,
        statement ?? operation,
        statement?.substatements ?? [],
        site,
      );
      if (statement) this.addChildren(statement, { ...site, parent });
    }
  }

  private attach(
    keyword: string,
    name: string,
    statement: Statement,
    substatements: readonly Statement[],
    { parent, module, status }: Site,
  ): Draft {
    const removedBy = this.context.features.explainRemoval({ substatements });
    const draft = {
      keyword,
      name,
      module,
      statement,
      status,
      parent,
      substatements,
      removedBy,
      children: [],
      inheritedWhens: [],
    };
    parent.children.push(draft);
    this.nodeCount++;
    return draft;
  }
}
