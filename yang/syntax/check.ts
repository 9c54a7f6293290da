// Checks statements against the grammar, so that later stages can rely on their shape.
import { GRAMMAR, type Production } from './grammar.js';
import { isExtension, label, type Report, type Statement, versionOf } from './statement.js';

type Version = '1' | '1.1';

/** The parts of a module that come before its definitions, in the order of RFC 7950 §7.1. */
const SECTIONS = [
  ['yang-version', 'namespace', 'prefix', 'belongs-to'],
  ['import', 'include'],
  ['organization', 'contact', 'description', 'reference'],
  ['revision'],
];

export function checkGrammar(root: Statement, report: Report): void {
  const production = GRAMMAR.get(root.keyword);
  if (!production || !root.keyword.endsWith('module')) {
    report(root, `A file must start with "module" or "submodule", not "${root.keyword}".`);
    return;
  }
  checkStatement(root, production, versionOf(root), report);
  checkSectionOrder(root, report);
}

export function checkStatement(
  statement: Statement,
  production: Production,
  version: Version,
  report: Report,
): void {
  checkArgument(statement, production, report);
  const allowed = production.substatements[version];
  const seen = new Set<string>();
  for (const child of statement.substatements) {
    // An extension decides for itself what it may contain (§7.19).
    if (isExtension(child)) continue;
    const cardinality = allowed.get(child.keyword);
    const inner = GRAMMAR.get(productionName(child));
    if (!inner) report(child, `"${child.keyword}" is not a YANG keyword.`);
    else if (!cardinality || (seen.has(child.keyword) && !cardinality.repeatable)) {
      report(child, misplaced(child, statement, production, cardinality !== undefined));
    } else checkStatement(child, inner, version, report);
    seen.add(child.keyword);
  }
  for (const [keyword, { required }] of allowed) {
    if (required && !seen.has(keyword))
      report(statement, `The ${label(statement)} needs a "${keyword}" statement.`);
  }
  if (statement.keyword === 'deviation') checkDeviates(statement, report);
}

function productionName({ keyword, argument, parent }: Statement): string {
  if (keyword === 'augment' && parent?.keyword === 'uses') return 'augment in uses';
  return keyword === 'deviate' && GRAMMAR.has(`deviate ${argument}`) ? `deviate ${argument}` : keyword;
}

function misplaced(child: Statement, parent: Statement, production: Production, repeated: boolean): string {
  const since11 = production.substatements['1.1'].get(child.keyword);
  const hint = (repeated ? since11?.repeatable : since11) ? ' without "yang-version 1.1"' : '';
  return `"${child.keyword}" is ${repeated ? 'allowed only once' : 'not allowed'} in ${label(parent)}${hint}.`;
}

function checkArgument(statement: Statement, { argument: form }: Production, report: Report): void {
  const { keyword, argument, hasArgument } = statement;
  if (!form) {
    if (hasArgument) report(statement, `"${keyword}" takes no argument.`);
  } else if (!hasArgument) {
    report(statement, `"${keyword}" needs an argument: ${form.expected}.`);
  } else if (!form.accepts(argument)) {
    report(statement, `The argument of "${keyword}" must be ${form.expected}, not "${argument}".`);
  }
}

function checkDeviates(deviation: Statement, report: Report): void {
  const deviates = deviation.substatements.filter(({ keyword }) => keyword === 'deviate');
  if (deviates.length > 1 && deviates.some(({ argument }) => argument === 'not-supported')) {
    report(deviation, '"deviate not-supported" cannot stand beside another "deviate".');
  }
}

function checkSectionOrder(root: Statement, report: Report): void {
  let furthest: { section: number; keyword: string } | undefined;
  for (const child of root.substatements) {
    if (isExtension(child) || !GRAMMAR.has(child.keyword)) continue;
    const index = SECTIONS.findIndex((keywords) => keywords.includes(child.keyword));
    const section = index < 0 ? SECTIONS.length : index;
    if (furthest && section < furthest.section) {
      report(child, `"${child.keyword}" must come before "${furthest.keyword}".`);
    } else if (section !== furthest?.section) furthest = { section, keyword: child.keyword };
  }
}
