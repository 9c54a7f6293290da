// The constraints that a parent's schema puts on which children exist.

import { oneLine } from '../base/index.js';
import type {
  ChoiceSchema,
  Cursor,
  DataError,
  DataSchema,
  Entries,
  ParentSchema,
  RepeatedSchema,
  Report,
  When,
} from '../yang/index.js';
import { describePath, failingWhen, hasData, isRepeated, type PathStep } from '../yang/index.js';

function isRequired(child: DataSchema): boolean {
  return isRepeated(child) ? child.minElements > 0 : child.kind !== 'container' && child.mandatory;
}

export function isConstrained(child: DataSchema): boolean {
  return child.whens.length > 0 || isRequired(child) || (isRepeated(child) && child.maxElements < Infinity);
}

export function allChoices(choices: readonly ChoiceSchema[]): ChoiceSchema[] {
  return choices.flatMap((choice) => [
    choice,
    ...choice.cases.flatMap((option) => allChoices(option.choices)),
  ]);
}

/** RFC 7950 §8.3.1. */
export function whenError(parent: Cursor, child: PathStep['schema'], when: When): DataError {
  const path = [...parent.path(), { schema: child }];
  return {
    tag: 'unknown-element',
    path,
    info: { badElement: child.name },
    message: `${describePath(path)} is allowed only when "${oneLine(when.xpath.source)}" is true, and it is false.`,
  };
}

/** RFC 7950 §8.1: `when`, `mandatory`, `min-elements` and `max-elements`. */
export function checkChild(parent: Cursor, child: DataSchema, report: Report): void {
  const slot = parent.explicit(child);
  if (slot !== undefined) {
    const when = child.whens.length > 0 ? failingWhen(parent, child) : undefined;
    if (when) report(whenError(parent, child, when));
    else if (isRepeated(child)) checkCount(parent, child, (slot as Entries).size, report);
    return;
  }
  if (!isRequired(child) || !child.cases.every((option) => hasData(option, parent.node))) return;
  if (failingWhen(parent, child)) return;
  if (isRepeated(child)) {
    checkCount(parent, child, 0, report);
    return;
  }
  const path = [...parent.path(), { schema: child }];
  report({
    tag: 'missing-element',
    path,
    info: { badElement: child.name },
    message: `${describePath(path)} is mandatory, but it is missing.`,
  });
}

/** RFC 7950 §15.2, §15.3. */
function checkCount(parent: Cursor, list: RepeatedSchema, size: number, report: Report): void {
  if (size >= list.minElements && size <= list.maxElements) return;
  const tooFew = size < list.minElements;
  const path = [...parent.path(), { schema: list }];
  const limit = tooFew ? `needs at least ${list.minElements}` : `may have at most ${list.maxElements}`;
  report({
    tag: 'operation-failed',
    appTag: tooFew ? 'too-few-elements' : 'too-many-elements',
    path,
    message: `${describePath(path)} has ${size} ${size === 1 ? 'entry' : 'entries'}, but ${limit}.`,
  });
}

/** RFC 7950 §7.9.4, §15.6. */
export function checkChoices(
  parent: Cursor,
  include: (choice: ChoiceSchema) => boolean,
  report: Report,
): void {
  const check = (choice: ChoiceSchema): void => {
    const [first, second] = choice.cases.filter((option) => hasData(option, parent.node));
    if (first && second) {
      report({
        tag: 'bad-element',
        path: parent.path(),
        info: { badElement: second.name },
        message: `${describePath(parent.path())} has both "${first.name}" and "${second.name}" of the choice "${choice.name}".`,
      });
    } else if (first) first.choices.filter(include).forEach(check);
    else if (choice.mandatory && !failingWhen(parent, choice)) {
      // A disabled feature may have left a case empty.
      const names = choice.cases
        .flatMap(({ name, children }) => (children.length > 0 ? name : []))
        .join(', ');
      report({
        tag: 'data-missing',
        appTag: 'missing-choice',
        path: parent.path(),
        info: { missingChoice: choice.name },
        message: `${describePath(parent.path())} needs one case of the choice "${choice.name}": ${names}.`,
      });
    }
  };
  (parent.schema as ParentSchema).choices.filter(include).forEach(check);
}
