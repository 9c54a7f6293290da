import type { CaseSchema, ChoiceSchema, DataSchema } from '../schema/model.js';
import type { Node } from './node.js';

export function hasData(option: CaseSchema, node: Node): boolean {
  return option.children.some((child) => node[child.slot] !== undefined);
}

/** The case that has data, or else the default one (RFC 7950 §7.9.3). */
function caseInUse(choice: ChoiceSchema, node: Node): CaseSchema | undefined {
  return choice.cases.find((option) => hasData(option, node)) ?? choice.defaultCase;
}

export function isInCasesInUse(child: DataSchema, node: Node): boolean {
  return child.cases.every((option) => caseInUse(option.choice, node) === option);
}
