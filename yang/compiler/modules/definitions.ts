// The rules about a module's own text, which hold whether or not its definitions are used.
import { checkGrammar } from '../../syntax/check.js';
import { ANNOTATION } from '../../syntax/grammar.js';
import { first, isExtension, label, type Report, type Statement } from '../../syntax/statement.js';
import { ANNOTATION_ID, extensionId, ORDERED_BY_USER_ID } from './extensions.js';
import type { ParsedModule } from './library.js';
import type { Names } from './names.js';

const DEFINITIONS = new Set(['typedef', 'grouping', 'identity', 'feature', 'extension']);

/** All statements of a module, but those inside extensions. */
export function statementsOf(module: ParsedModule): Statement[] {
  const statements = module.units.map((unit) => unit.file.root);
  for (const statement of statements) {
    if (!isExtension(statement)) for (const child of statement.substatements) statements.push(child);
  }
  return statements;
}

export function checkDefinitions(module: ParsedModule, names: Names, report: Report): void {
  for (const statement of statementsOf(module)) {
    if (isExtension(statement)) checkExtensionUse(statement, names, report);
    else if (DEFINITIONS.has(statement.keyword)) checkUnique(statement, names, report);
  }
}

/** RFC 7950 §6.2.1: a name is defined once in its scope, and hides none of an enclosing scope. */
function checkUnique(definition: Statement, names: Names, report: Report): void {
  const { keyword, argument, parent } = definition;
  for (const scope of [parent, parent?.parent]) {
    const other = scope && names.inScope(keyword, argument, scope);
    if (other && other !== definition) {
      report(definition, `The ${label(definition)} is already defined, at ${other.file}:${other.line}.`);
    }
  }
}

function checkExtensionUse(use: Statement, names: Names, report: Report): void {
  const definition = names.find('extension', use, use.keyword);
  if (!definition) return;
  const argument = first(definition, 'argument');
  if (argument && !use.hasArgument) {
    report(use, `The extension "${use.keyword}" needs an argument, its ${argument.argument}.`);
    return;
  }
  const id = extensionId(names, use);
  if (id === ANNOTATION_ID) {
    if (use.parent?.parent) report(use, 'An annotation must be defined at the top level of a module.');
    checkGrammar(use, report, ANNOTATION, names.unitOf(use).version);
  } else if (
    id === ORDERED_BY_USER_ID &&
    (use.parent?.keyword !== 'deviate' || use.parent.argument !== 'add')
  ) {
    report(use, `The extension "${use.keyword}" is allowed only in "deviate add".`);
  }
}
