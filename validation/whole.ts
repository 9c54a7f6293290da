// Validates any tree by looking at all of it: a message, or data that has state in it.

import { due, type Work } from '../base/index.js';
import type { Cursor, ListSchema, Report } from '../yang/index.js';
import { isParent, membersOf, requiresInstance } from '../yang/index.js';
import { checkMusts } from './must.js';
import { checkReference } from './reference.js';
import { checkChild, checkChoices } from './structure.js';
import { uniqueError, uniqueText } from './unique.js';

/** A class, since V8 gives each generator function that is made per call a hidden class of its own. */
class WholeCheck {
  private readonly postponed: Work[] = [];
  private readonly postpone = (rest: Work): void => void this.postponed.push(rest);

  constructor(
    private readonly include: (node: { readonly config: boolean }) => boolean,
    private readonly report: Report,
  ) {}

  *visit(instance: Cursor): Work {
    const { include, report, postponed } = this;
    const { schema } = instance;
    checkMusts(instance, report, this.postpone);
    for (let rest = postponed.shift(); rest; rest = postponed.shift()) yield* rest;
    if (due()) yield;
    if (!isParent(schema)) {
      if (schema.kind !== 'anydata' && membersOf(schema.type).some(requiresInstance))
        checkReference(instance, report);
      return;
    }
    checkChoices(instance, include, report);
    for (const child of schema.children) {
      if (!include(child)) continue;
      checkChild(instance, child, report);
      if (child.kind === 'list') yield* checkUniques(instance, child, report);
      for (const below of instance.instances(child)) yield* this.visit(below);
    }
  }
}

export function checkWhole(start: Cursor, report: Report): Work {
  const withState = start.schema.kind !== 'root' || start.tree.state !== undefined;
  return new WholeCheck((node) => withState || node.config, report).visit(start);
}

function* checkUniques(parent: Cursor, list: ListSchema, report: Report): Work {
  for (const unique of list.uniques) {
    const holders = new Map<string, Cursor>();
    for (const entry of parent.instances(list)) {
      if (due()) yield;
      const text = uniqueText(entry, unique);
      if (text === undefined) continue;
      const first = holders.get(text);
      if (first) report(uniqueError(entry, first, unique));
      else holders.set(text, entry);
    }
  }
}
