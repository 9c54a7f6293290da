// Checks statements against the grammar, so that later stages can rely on their shape.
import { didYouMean } from '../../base/index.js';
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

/**
 * Reports and removes the statements that break the grammar, so that the rest can still be compiled.
 * Gives the statements that lost a part.
 */
export function checkGrammar(
  root: Statement,
  report: Report,
  production = GRAMMAR.get(root.keyword),
  version = versionOf(root),
): Statement[] {
  const damaged: Statement[] = [];
  if (!production) return damaged;
  checkArgument(root, production, report);
  checkBlock(root, production, { version, report, damaged });
  if (!root.parent) checkSectionOrder(root, report);
  return damaged;
}

interface Checking {
  readonly version: Version;
  readonly report: Report;
  readonly damaged: Statement[];
}

function checkBlock(statement: Statement, production: Production, checking: Checking): void {
  const { version, report } = checking;
  const allowed = production.substatements[version];
  const seen = new Set<string>();
  const sound = statement.substatements.filter((child) => {
    // An extension decides for itself what it may contain (§7.19).
    if (isExtension(child)) return true;
    const { keyword } = child;
    const cardinality = allowed.get(keyword);
    const fits = cardinality !== undefined && (cardinality.repeatable || !seen.has(keyword));
    const inner = GRAMMAR.get(productionName(child));
    seen.add(keyword);
    if (!inner) report(child, `"${keyword}" is not a YANG keyword.${didYouMean(keyword, allowed.keys())}`);
    else if (!fits) report(child, misplaced(child, statement, production, cardinality !== undefined));
    if (!inner || !fits || !checkArgument(child, inner, report)) return false;
    checkBlock(child, inner, checking);
    return true;
  });
  if (sound.length < statement.substatements.length) {
    statement.substatements = sound;
    checking.damaged.push(statement);
  }
  for (const keyword of production.required) {
    if (!seen.has(keyword)) report(statement, `The ${label(statement)} needs a "${keyword}" statement.`);
  }
  if (statement.keyword === 'deviation') checkDeviates(statement, report);
  const isParameters = statement.keyword === 'input' || statement.keyword === 'output';
  if (isParameters && [...seen].every((keyword) => ['must', 'typedef', 'grouping'].includes(keyword))) {
    report(statement, `The ${statement.keyword} defines no node. Leave it out.`);
  }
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

function checkArgument(statement: Statement, { argument: form }: Production, report: Report): boolean {
  const { keyword, argument, hasArgument } = statement;
  if (form ? hasArgument && form.accepts(argument) : !hasArgument) return true;
  if (!form) report(statement, `"${keyword}" takes no argument.`);
  else if (!hasArgument) report(statement, `"${keyword}" needs an argument: ${form.expected}.`);
  else report(statement, `The argument of "${keyword}" must be ${form.expected}, not "${argument}".`);
  return false;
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
