// A compiled schema as plain data, so that two can be compared node for node.
import type {
  CaseSchema,
  ChoiceSchema,
  DataSchema,
  Must,
  ParentSchema,
  Type,
  When,
} from '../../../yang/schema/model.js';
import { valueText } from '../../../yang/value.js';

export interface NodeFacts {
  /** With choices, cases, input and output, and without modules. */
  path: string;
  module: string;
  kind: string;
  [property: string]: unknown;
}

export const collapse = (text: string) => text.trim().replace(/\s+/g, ' ');

const intervalsOf = (bounds?: { intervals: readonly (readonly bigint[])[] }) =>
  bounds?.intervals.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`)).join(' | ');

export function typeFacts(type: Type): Record<string, unknown> {
  const { kind: name, typedefs } = type;
  switch (type.kind) {
    case 'integer':
      return { name: type.name, typedefs, range: intervalsOf(type.range) };
    case 'decimal64':
      return { name, typedefs, range: intervalsOf(type.range), fractionDigits: type.fractionDigits };
    case 'string': {
      const patterns = type.patterns.map(({ source, inverted }) => ({ source, inverted }));
      return { name, typedefs, length: intervalsOf(type.length), patterns };
    }
    case 'binary':
      return { name, typedefs, length: intervalsOf(type.length) };
    case 'enumeration':
      return { name, typedefs, members: [...type.enums] };
    case 'bits':
      return { name, typedefs, members: [...type.bits] };
    case 'identityref':
      return { name, typedefs, bases: type.bases.map(({ id }) => id) };
    case 'instance-identifier':
      return { name, typedefs, requireInstance: type.requireInstance };
    case 'leafref':
      return {
        name,
        typedefs,
        path: collapse(type.path.source),
        requireInstance: type.requireInstance,
        target: typeFacts(type.target.type),
      };
    case 'union':
      return { name, typedefs, types: type.members.map(typeFacts) };
    default:
      return { name, typedefs };
  }
}

const mustFacts = (musts: readonly Must[]) =>
  musts.map(({ xpath, errorAppTag }) => ({ condition: collapse(xpath.source), errorAppTag }));

const whenFacts = (whens: readonly When[]) => whens.map(({ xpath }) => collapse(xpath.source)).sort();

function ownFacts(node: DataSchema) {
  const counts = 'minElements' in node && {
    userOrdered: node.userOrdered,
    minElements: node.minElements,
    maxElements: node.maxElements,
  };
  const typed = 'type' in node && { type: typeFacts(node.type), units: node.units };
  switch (node.kind) {
    case 'container':
      return { presence: node.presence };
    case 'list': {
      const uniques = node.uniques.map((leaves) => leaves.map(({ name }) => name).join(' '));
      return { ...counts, keys: node.keys.map(({ name }) => name), uniques };
    }
    case 'leaf':
      return {
        ...typed,
        mandatory: node.mandatory,
        defaults: node.default === undefined ? [] : [valueText(node.default)],
      };
    case 'leaf-list':
      return { ...typed, ...counts, defaults: node.defaults.map(valueText) };
    case 'anydata':
      return { kind: node.anyxml ? 'anyxml' : 'anydata', mandatory: node.mandatory };
  }
}

function named(
  node: Pick<DataSchema, 'name' | 'module' | 'status' | 'extensions'> & { kind: string },
  above: string,
) {
  const { kind, status, extensions } = node;
  return { path: `${above}/${node.name}`, module: node.module.name, kind, status, extensions };
}

function* choiceFacts(choice: ChoiceSchema, above: string, depth: number): Generator<NodeFacts> {
  const own = named(choice, above);
  const { config, mandatory, defaultCase } = choice;
  yield {
    ...own,
    config,
    mandatory,
    whens: whenFacts(choice.whens),
    defaults: defaultCase ? [defaultCase.name] : [],
  };
  for (const option of choice.cases) {
    const facts = named(option, own.path);
    yield { ...facts, whens: whenFacts(option.whens) };
    yield* dataFacts(option, facts.path, depth + 1);
  }
}

/** In order, but for choices with no data nodes, which come last. `depth` counts the cases around. */
function* dataFacts(holder: ParentSchema | CaseSchema, above: string, depth = 0): Generator<NodeFacts> {
  const choices = new Set(holder.choices);
  for (const node of holder.children) {
    const choice = node.cases[depth]?.choice;
    if (choice) {
      if (choices.delete(choice)) yield* choiceFacts(choice, above, depth);
      continue;
    }
    const own = named(node, above);
    yield {
      ...own,
      config: node.config,
      whens: whenFacts(node.whens),
      musts: mustFacts(node.musts),
      ...ownFacts(node),
    };
    if (node.kind === 'container' || node.kind === 'list') yield* nodeFacts(node, own.path);
  }
  for (const choice of choices) yield* choiceFacts(choice, above, depth);
}

/** Everything below a parent: data nodes, then operations, then notifications. */
export function* nodeFacts(parent: ParentSchema, above = ''): Generator<NodeFacts> {
  yield* dataFacts(parent, above);
  if (!('operations' in parent)) return;
  for (const operation of parent.operations) {
    const own = named(operation, above);
    yield { ...own, whens: whenFacts(operation.whens) };
    for (const parameters of [operation.input, operation.output]) {
      if (parameters.children.length + parameters.choices.length === 0) continue;
      const path = `${own.path}/${parameters.kind}`;
      yield { path, module: own.module, kind: parameters.kind, musts: mustFacts(parameters.musts) };
      yield* dataFacts(parameters, path);
    }
  }
  for (const notification of parent.notifications) {
    const own = named(notification, above);
    yield { ...own, whens: whenFacts(notification.whens), musts: mustFacts(notification.musts) };
    yield* dataFacts(notification, own.path);
  }
}
