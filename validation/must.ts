import type { Cursor } from '../yang/data/cursor.js';
import type { Report } from '../yang/data/errors.js';
import { describePath } from '../yang/data/path.js';
import { oneLine } from '../yang/text/wording.js';
import { valueText } from '../yang/value.js';
import { evaluateBoolean } from '../yang/xpath/evaluate.js';

/** RFC 7950 §7.5.3, §15.4. */
export function checkMusts(instance: Cursor, report: Report): void {
  const { schema } = instance;
  if (schema.kind === 'root') return;
  for (const { xpath, errorMessage, errorAppTag } of schema.musts) {
    if (evaluateBoolean(xpath, instance)) continue;
    const path = instance.path();
    const value = schema.kind === 'leaf' ? ` (${JSON.stringify(valueText(instance.value))})` : '';
    const problem = errorMessage ?? `The condition "${xpath.source}" must be true, and it is false.`;
    report({
      tag: 'operation-failed',
      appTag: errorAppTag ?? 'must-violation',
      path,
      message: `${describePath(path)}${value}: ${oneLine(problem)}`,
    });
  }
}
