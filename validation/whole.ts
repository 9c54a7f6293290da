// Validates any tree by looking at all of it: a message, or data that has state in it.

import { due, type Work } from '../base/index.js';
import type { Cursor, ListSchema, Report } from '../yang/index.js';
import { isParent, membersOf, requiresInstance } from '../yang/index.js';
import { checkMusts } from './must.js';
import { checkReference } from './reference.js';
import { checkChild, checkChoices } from './structure.js';
import { uniqueError, uniqueText } from './unique.js';

export function* checkWhole(start: Cursor, report: Report): Work {
  const withState = start.schema.kind !== 'root' || start.tree.state !== undefined;
  const include = (node: { readonly config: boolean }): boolean => withState || node.config;
  const postponed: Work[] = [];
  const postpone = (rest: Work): void => void postponed.push(rest);

  function* visit(instance: Cursor): Work {
    const { schema } = instance;
    checkMusts(instance, report, postpone);
    for (let rest = postponed.shift(); rest; rest = postponed.shift()) yield* rest;
    if (due()) yield;
    if (!isParent(schema)) {
      if (schema.kind !== 'anydata' && membersOf(schema.type).some(requiresInstance))
        checkReference(instance, report);
      return;
    }
    checkChoices(instance, include, report);
    for (const child of schema.children.filter(include)) {
      checkChild(instance, child, report);
      if (child.kind === 'list') yield* checkUniques(instance, child, report);
      for (const below of instance.instances(child)) yield* visit(below);
    }
  }
  yield* visit(start);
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
