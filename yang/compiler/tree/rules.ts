// What RFC 7950 demands of a node once all refines, augments and deviations are in.
import { all, argumentOf, first, splitName } from '../../syntax/statement.js';
import type { Context } from '../context.js';
import { type Branch, type Draft, describe, isDraft, isMandatory, supportedChildren } from './draft.js';

/** The nodes that share a namespace: the children, and all within their choices but the cases. */
function namesakesIn(branch: Branch): Draft[] {
  return branch.children.flatMap((child) => {
    if (child.keyword === 'case') return namesakesIn(child);
    return child.keyword === 'choice' ? [child, ...namesakesIn(child)] : [child];
  });
}

/** §6.2.1. */
export function checkDistinctNames(branch: Branch, { report }: Context): void {
  const seen = new Map<string, Draft>();
  for (const draft of branch.keyword === 'choice' ? branch.children : namesakesIn(branch)) {
    const id = `${draft.module.name}:${draft.name}`;
    const other = seen.get(id)?.statement;
    const place = isDraft(branch) ? describe(branch) : draft.module.name;
    if (other)
      report(
        draft.statement,
        `The name "${draft.name}" is already taken in ${place}, at ${other.file}:${other.line}.`,
      );
    else seen.set(id, draft);
  }
}

export function checkNode(draft: Draft, config: boolean, context: Context): void {
  const { report } = context;
  const [fallback] = all(draft, 'default');
  if (fallback && isMandatory(draft)) {
    // §7.6.4, §7.7.4 and §7.9.3.
    report(fallback, `The ${describe(draft)} is mandatory, and so cannot have a default.`);
  }
  const min = first(draft, 'min-elements');
  if (min && Number(min.argument) > Number(argumentOf(draft, 'max-elements'))) {
    report(min, `The ${describe(draft)} has a min-elements above its max-elements.`);
  }
  if (
    draft.augment &&
    config &&
    !first(draft.augment, 'when') &&
    draft.inheritedWhens.length === 0 &&
    isMandatoryConfig(draft)
  ) {
    // §7.17: clients that do not know the augmenting module must still be able to write valid data.
    report(
      draft.augment,
      `An augment of another module needs a "when" to add the mandatory ${describe(draft)}.`,
    );
  }
}

function isMandatoryConfig(draft: Draft): boolean {
  if (argumentOf(draft, 'config') === 'false' || !isMandatory(draft)) return false;
  return draft.keyword !== 'container' || supportedChildren(draft).some(isMandatoryConfig);
}

/** §7.15 and §7.16: an instance must be able to name the place of an action or a notification. */
export function checkPlacement(draft: Draft, { report }: Context): void {
  for (let above = draft.parent; isDraft(above); above = above.parent) {
    const keyless = above.keyword === 'list' && !first(above, 'key');
    if (keyless || ['rpc', 'action', 'notification'].includes(above.keyword)) {
      const reason = keyless ? ', which has no key' : '';
      report(draft.statement, `The ${describe(draft)} cannot be placed within ${describe(above)}${reason}.`);
    }
  }
}

/** §7.9.3. */
export function defaultCaseOf(choice: Draft, { names, report }: Context): Draft | undefined {
  const statement = first(choice, 'default');
  if (!statement) return undefined;
  const [prefix, name] = splitName(statement.argument);
  const module = names.module(statement, prefix);
  const namesakes = choice.children.filter((option) => option.name === name);
  const found = namesakes.find((option) => option.module.name === module?.name) ?? namesakes[0];
  const mandatory = found && supportedChildren(found).find(isMandatory);
  if (!found) report(statement, `The ${describe(choice)} has no case "${name}" to be its default.`);
  else if (mandatory)
    report(statement, `The default case "${name}" cannot hold the mandatory ${describe(mandatory)}.`);
  return found;
}
