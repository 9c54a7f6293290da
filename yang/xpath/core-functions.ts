// XPath 1.0 §4.
import type { Cursor } from '../data/cursor.js';
import type { Module } from '../schema/model.js';
import type { Expression } from './ast.js';
import { textsOf } from './comparison.js';
import type { Compiler, Evaluator } from './context.js';
import { numberFrom } from './conversions.js';
import { AttributeNode, firstOf, isElement, NO_NODES, type Nodes } from './nodes.js';
import { compileCount } from './paths.js';

export type Result = Nodes | string | number | boolean;

/** The parser has checked the number of arguments. */
export type FunctionCompiler = (compiler: Compiler, ...args: Expression[]) => Evaluator<Result>;

const CHARACTERS_PER_STEP = 16;

export function onStrings(apply: (...texts: string[]) => Result): FunctionCompiler {
  return (compiler, ...args) => {
    const strings = args.map((argument) => compiler.string(argument));
    return (context) => {
      const texts = strings.map((string) => string(context));
      context.scene.view?.spend(texts.reduce((sum, text) => sum + text.length, 0) / CHARACTERS_PER_STEP);
      return apply(...texts);
    };
  };
}

function onNumber(apply: (value: number) => number): FunctionCompiler {
  return (compiler, argument) => {
    const number = compiler.number(argument);
    return (context) => apply(number(context));
  };
}

function nameOf(node: Cursor | undefined): { readonly name: string; readonly module: Module } | undefined {
  if (node instanceof AttributeNode) return node.annotation;
  return node && isElement(node) && node.schema.kind !== 'root' ? node.schema : undefined;
}

function onName(apply: (name: string, module: Module) => string): FunctionCompiler {
  return (compiler, argument) => {
    const nodes = compiler.nodes(argument);
    return (context) => {
      const named = nameOf(firstOf(nodes(context)));
      return named ? apply(named.name, named.module) : '';
    };
  };
}

function translate(text: string, from: string, to: string): string {
  const replacements = new Map<string, string>();
  const targets = [...to];
  for (const [index, character] of [...from].entries()) {
    if (!replacements.has(character)) replacements.set(character, targets[index] ?? '');
  }
  return Array.from(text, (character) => replacements.get(character) ?? character).join('');
}

const substring: FunctionCompiler = (compiler, text, start, length?: Expression) => {
  const [string, first] = [compiler.string(text), compiler.number(start)];
  const count = length && compiler.number(length);
  return (context) => {
    const from = Math.round(first(context));
    const to = count ? from + Math.round(count(context)) : Infinity;
    const characters = [...string(context)];
    context.scene.view?.spend(characters.length / CHARACTERS_PER_STEP);
    return characters.filter((_, index) => index + 1 >= from && index + 1 < to).join('');
  };
};

export const CORE_FUNCTIONS = {
  last: () => (context) => context.size,
  position: () => (context) => context.position,
  count: (compiler, nodes) => compileCount(nodes, compiler),
  // YANG data has no ID attributes and no xml:lang.
  id: () => () => NO_NODES,
  lang: () => () => false,
  'local-name': onName((name) => name),
  'namespace-uri': onName((_, module) => module.namespace),
  name: onName((name, module) => `${module.name}:${name}`),
  string: (compiler, value) => compiler.string(value),
  concat: onStrings((...texts) => texts.join('')),
  'starts-with': onStrings((text, start) => text.startsWith(start)),
  contains: onStrings((text, part) => text.includes(part)),
  'substring-before': onStrings((text, part) => text.slice(0, Math.max(0, text.indexOf(part)))),
  'substring-after': onStrings((text, part) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
  ),
  substring,
  'string-length': onStrings((text) => [...text].length),
  'normalize-space': onStrings((text) =>
    text
      .split(/[ \t\r\n]+/)
      .filter(Boolean)
      .join(' '),
  ),
  translate: onStrings(translate),
  boolean: (compiler, value) => compiler.boolean(value),
  not: (compiler, value) => {
    const truth = compiler.boolean(value);
    return (context) => !truth(context);
  },
  true: () => () => true,
  false: () => () => false,
  number: (compiler, value) => compiler.number(value),
  sum: (compiler, argument) => {
    const nodes = compiler.nodes(argument);
    return (context) => textsOf(nodes(context), context).reduce((sum, text) => sum + numberFrom(text), 0);
  },
  floor: onNumber(Math.floor),
  ceiling: onNumber(Math.ceil),
  round: onNumber(Math.round),
} satisfies Record<string, FunctionCompiler>;
