// RFC 7950 §9.4.5.
import type { Pattern } from '../../schema/model.js';
import { argumentOf, first, type Statement } from '../../syntax/statement.js';
import { compilePattern } from '../../types/pattern.js';
import type { Context } from '../context.js';
import type { ParsedModule } from '../modules/library.js';
import { restrictionOf } from './bounds.js';

export function patternOf(statement: Statement, { names, report, limits }: Context): Pattern | undefined {
  const source = statement.argument;
  const { module, file } = names.unitOf(statement);
  const compile = (): Pattern['matches'] =>
    compilePattern(source, { anchored: isOpenConfig(module), limits });
  try {
    // The tests show that the bundled patterns are sound, and most are never used.
    const matches = file.origin === 'bundled' ? onFirstUse(compile) : compile();
    return {
      source,
      matches,
      inverted: first(statement, 'modifier') !== undefined,
      ...restrictionOf(statement),
    };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    report(statement, `The pattern '${source}' is not a regular expression of XML Schema. ${error.message}`);
    return undefined;
  }
}

function onFirstUse(compile: () => Pattern['matches']): Pattern['matches'] {
  let matches: Pattern['matches'] | undefined;
  return (text) => {
    matches ??= compile();
    return matches(text);
  };
}

/** OpenConfig writes ^ and $ as anchors, though XML Schema reads them as ordinary characters. */
function isOpenConfig({ name, file }: ParsedModule): boolean {
  return (
    name.startsWith('openconfig-') ||
    /^https?:\/\/openconfig\.net\//.test(argumentOf(file.root, 'namespace') ?? '')
  );
}
