// RFC 7950 §9.4.5.
import type { Pattern } from '../../schema/model.js';
import { argumentOf, first, type Statement } from '../../syntax/statement.js';
import { compilePattern } from '../../types/pattern.js';
import type { Context } from '../context.js';
import type { ParsedModule } from '../modules/library.js';
import { restrictionOf } from './bounds.js';

export function patternOf(statement: Statement, { names, report }: Context): Pattern | undefined {
  const source = statement.argument;
  try {
    const matches = compilePattern(source, { anchored: isOpenConfig(names.unitOf(statement).module) });
    return {
      source,
      matches,
      inverted: first(statement, 'modifier') !== undefined,
      ...restrictionOf(statement),
    };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    report(statement, error.message);
    return undefined;
  }
}

/** OpenConfig writes ^ and $ as anchors, though XML Schema reads them as ordinary characters. */
function isOpenConfig({ name, file }: ParsedModule): boolean {
  return (
    name.startsWith('openconfig-') ||
    /^https?:\/\/openconfig\.net\//.test(argumentOf(file.root, 'namespace') ?? '')
  );
}
