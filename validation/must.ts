import { oneLine, runToEnd, type Work } from '../base/index.js';
import type { Cursor, Must, Report } from '../yang/index.js';
import { beginBoolean, describePath, Paused, valueText } from '../yang/index.js';

function reportViolation(instance: Cursor, { xpath, errorMessage, errorAppTag }: Must, report: Report): void {
  const path = instance.path();
  const value = instance.schema.kind === 'leaf' ? ` (${JSON.stringify(valueText(instance.value))})` : '';
  const problem = errorMessage ?? `The condition "${xpath.source}" must be true, and it is false.`;
  report({
    tag: 'operation-failed',
    appTag: errorAppTag ?? 'must-violation',
    path,
    message: `${describePath(path)}${value}: ${oneLine(problem)}`,
  });
}

function* finishMust(instance: Cursor, must: Must, { rest }: Paused<boolean>, report: Report): Work {
  if (!(yield* rest)) reportViolation(instance, must, report);
}

/** RFC 7950 §7.5.3, §15.4. What is left of a long evaluation goes to `postpone`. */
export function checkMusts(
  instance: Cursor,
  report: Report,
  postpone: (rest: Work) => void = runToEnd,
): void {
  const { schema } = instance;
  if (schema.kind === 'root') return;
  for (const must of schema.musts) {
    const verdict = beginBoolean(must.xpath, instance);
    if (verdict instanceof Paused) postpone(finishMust(instance, must, verdict, report));
    else if (!verdict) reportViolation(instance, must, report);
  }
}
