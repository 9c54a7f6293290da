import { translate } from '../../routing/policy/translate/translate.js';
import { toJson } from '../../yang/json/writer.js';
import { Policies } from './policy.js';

export const DEFAULT = Policies.with();
export const DRAFT = Policies.with({ modules: [{ name: 'ietf-routing-policy', revision: '2018-06-25' }] });

/** The configuration in this model, for the modules of `empty`. Throws a Refusal. */
export function translated(source: Policies, model: 'ietf' | 'openconfig', empty = DEFAULT) {
  let result: Policies;
  translate(source.state, { model, schema: empty.schema }, (tree) => {
    result = empty.commit(tree);
  });
  return result;
}

export const jsonOf = ({ schema, prepared }: Policies) => toJson(schema, prepared.tree);

/** What evaluate-route says, without the words of its trace, which name the models' own conditions. */
export const decisions = (policies: Policies, parameters, vrps?) =>
  policies.evaluate(parameters, undefined, vrps).map(({ step = [], ...result }) => ({
    ...result,
    step: step.map(({ policy, statement, matched }) => ({ policy, statement, matched })),
  }));
