// Reads the compiled schema that `yanglint -f info` prints into the form of schema-facts.ts.
import { all, argumentOf, first, type Statement } from '../../../yang/syntax/statement.js';
import { statementsIn } from '../../support/yang-files.js';
import { collapse, type NodeFacts } from './schema-facts.js';

const NODES =
  /^(container|list|leaf|leaf-list|choice|case|anydata|anyxml|rpc|action|input|output|notification)$/;

const argumentsOf = (statement: Statement, keyword: string) =>
  all(statement, keyword).map(({ argument }) => argument);
const keysOf = (list: Statement) => (argumentOf(list, 'key') ?? '').replace(/[, ]/g, '');
const withoutPrefixes = (text: string) => text.replace(/[\w.-]+:/g, '');

function fullRange(name: string) {
  const bits = BigInt(/\d+/.exec(name)[0]);
  return name.startsWith('u')
    ? `0..${2n ** bits - 1n}`
    : `${-(2n ** (bits - 1n))}..${2n ** (bits - 1n) - 1n}`;
}

function typeFacts(type: Statement): Record<string, unknown> {
  const name = type.argument;
  const length = argumentOf(type, 'length');
  const requireInstance = argumentOf(type, 'require-instance') === 'true';
  const members = (keyword: string, number: string) =>
    all(type, keyword).map((member) => [member.argument, Number(argumentOf(member, number))]);
  if (/int\d|decimal/.test(name)) {
    const digits = argumentOf(type, 'fraction-digits');
    return {
      name,
      range: argumentOf(type, 'range') ?? fullRange(name),
      fractionDigits: digits && Number(digits),
    };
  }
  switch (name) {
    case 'string': {
      const patterns = all(type, 'pattern').map((each) => ({
        source: each.argument,
        inverted: !!first(each, 'modifier'),
      }));
      return { name, length, patterns };
    }
    case 'enumeration':
      return { name, members: members('enum', 'value') };
    case 'bits':
      return { name, members: members('bit', 'position') };
    case 'identityref':
      return { name, bases: argumentsOf(type, 'base').map(withoutPrefixes) };
    case 'instance-identifier':
      return { name, requireInstance };
    case 'leafref':
      return {
        name,
        requireInstance,
        path: collapse(argumentOf(type, 'path')),
        target: typeFacts(first(type, 'type')),
      };
    case 'union':
      return { name, types: all(type, 'type').map(typeFacts) };
    default:
      return { name, length };
  }
}

function ownFacts(node: Statement) {
  const { keyword } = node;
  const has = (...keywords: string[]) => keywords.includes(keyword);
  // RFC 7950 §7.8.2: "mandatory" means nothing on a key. Keys are printed first, and named in that order.
  const leaves = all(node.parent, 'leaf');
  const upToHere = leaves.slice(0, leaves.indexOf(node) + 1).map(({ argument }) => argument);
  const isKey = has('leaf') && keysOf(node.parent).startsWith(upToHere.join(''));
  const max = Number(argumentOf(node, 'max-elements'));
  const musts = all(node, 'must').map((must) => ({
    condition: collapse(must.argument),
    errorAppTag: argumentOf(must, 'error-app-tag'),
  }));
  return {
    ...(!has('input', 'output') && { status: argumentOf(node, 'status') }),
    ...(!has('choice', 'case', 'rpc', 'action') && { musts }),
    ...(!has('case', 'rpc', 'action', 'input', 'output', 'notification') && {
      config: argumentOf(node, 'config') === 'true',
    }),
    ...(has('leaf', 'choice', 'anydata', 'anyxml') && {
      mandatory: !isKey && argumentOf(node, 'mandatory') === 'true',
    }),
    ...(has('leaf', 'leaf-list', 'choice') && {
      defaults: argumentsOf(node, 'default').map(withoutPrefixes),
    }),
    ...(has('leaf', 'leaf-list') && {
      type: typeFacts(first(node, 'type')),
      units: argumentOf(node, 'units'),
    }),
    ...(has('container') && { presence: argumentOf(node, 'presence') === 'true' }),
    ...(has('list') && { keys: keysOf(node), uniques: argumentsOf(node, 'unique') }),
    ...(has('list', 'leaf-list') && {
      userOrdered: argumentOf(node, 'config') === 'true' && argumentOf(node, 'ordered-by') === 'user',
      minElements: Number(argumentOf(node, 'min-elements')),
      maxElements: max === 2 ** 32 - 1 ? Infinity : max,
    }),
  };
}

function* factsBelow(parent: Statement, above: string, inherited: string[]): Generator<object> {
  for (const node of parent.substatements.filter(({ keyword }) => NODES.test(keyword))) {
    const { keyword } = node;
    const path = `${above}/${node.argument || keyword}`;
    const whens = [...inherited, ...argumentsOf(node, 'when').map(collapse)].sort();
    const kind = keyword === 'rpc' || keyword === 'action' ? 'operation' : keyword;
    yield { path, kind, ...(node.argument && { whens }), ...ownFacts(node) };
    yield* factsBelow(node, path, keyword === 'choice' || keyword === 'case' ? whens : []);
  }
}

/** Without undefined members, which would clutter a report of differences. */
function plain(facts: object, replace?: (key: string, value: unknown) => unknown): NodeFacts {
  return JSON.parse(JSON.stringify(facts, replace));
}

/** The facts of each module printed, by its name. The nodes that others augment in are among them. */
export function readInfo(output: string) {
  // yanglint 2.1 leaves the argument of "unique" unclosed.
  const mended = output.replace(/^(\s*unique ".*[^"]);$/gm, (_, start) => `${start.replaceAll(',', '')}";`);
  const modules = mended.split(/^(?=module )/m).map((text) => statementsIn(text));
  return new Map(
    modules.map((module) => [module.argument, [...factsBelow(module, '', [])].map((facts) => plain(facts))]),
  );
}

type Chained = { target?: Chained };

const endOfChain = (type: Chained): Chained => (type.target ? endOfChain(type.target) : type);

/** Our facts, less what yanglint does not print: modules, typedefs, extensions, an action's when, state's order. */
export function asYanglintPrints(facts: NodeFacts): NodeFacts {
  const reduce = (key: string, value: unknown) => {
    if (['module', 'typedefs', 'extensions'].includes(key)) return undefined;
    if (key === 'bases' || key === 'defaults') return (value as string[]).map(withoutPrefixes);
    // yanglint 2.1 runs the names of the keys together.
    if (key === 'keys') return (value as string[]).join('');
    if (key === 'whens' && facts.kind === 'operation') return [];
    if (key === 'target') return endOfChain(value as Chained);
    if (key === 'userOrdered') return value && facts.config;
    return value;
  };
  return plain(facts, reduce);
}
