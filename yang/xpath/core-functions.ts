// XPath 1.0 §4.
import type { Cursor } from '../data/cursor.js';
import type { Module } from '../schema/model.js';
import type { Expression } from './ast.js';
import { type Compiler, type Evaluator, mapValue, mapValues, type Scene } from './context.js';
import { numberFrom } from './conversions.js';
import { AttributeNode, firstOf, isElement, NO_NODES, type Nodes } from './nodes.js';
import { compileCount } from './paths.js';
import { andThen, type Pausable, visitAll } from './pausing.js';
import { visitTexts } from './string-value.js';
import {
  CHARACTERS_PER_STEP,
  countCharacters,
  indexOfPart,
  normalizeSpace,
  substring,
  translate,
} from './strings.js';

export type Result = Nodes | string | number | boolean;

/** The parser has checked the number of arguments. */
export type FunctionCompiler = (compiler: Compiler, ...args: Expression[]) => Evaluator<Result>;

export function onStrings(apply: (scene: Scene, ...texts: string[]) => Pausable<Result>): FunctionCompiler {
  return (compiler, ...args) => {
    const strings = args.map((argument) => compiler.string(argument));
    return (context) => {
      const { scene } = context;
      const texts: string[] = [];
      const add = (text: string): void => {
        scene.view?.spend(text.length / CHARACTERS_PER_STEP);
        texts.push(text);
      };
      return visitAll(
        strings,
        (string) => andThen(string(context), add),
        () => apply(scene, ...texts),
        scene.meter,
      );
    };
  };
}

function onNumber(apply: (value: number) => number): FunctionCompiler {
  return (compiler, argument) => mapValue(compiler.number(argument), apply);
}

/** The first node of a node-set, in document order. */
export function compileFirst(argument: Expression, compiler: Compiler): Evaluator<Cursor | undefined> {
  const nodes = compiler.nodes(argument);
  return (context) => firstOf(nodes(context), context.scene.meter);
}

function nameOf(node: Cursor | undefined): { readonly name: string; readonly module: Module } | undefined {
  if (node instanceof AttributeNode) return node.annotation;
  return node && isElement(node) && node.schema.kind !== 'root' ? node.schema : undefined;
}

function onName(apply: (name: string, module: Module) => string): FunctionCompiler {
  return (compiler, argument) =>
    mapValue(compileFirst(argument, compiler), (node) => {
      const named = nameOf(node);
      return named ? apply(named.name, named.module) : '';
    });
}

/** `at` is where the second string first occurs in the first, or -1. */
function onOccurrence(apply: (at: number, text: string, part: string) => Result): FunctionCompiler {
  return onStrings(({ meter }, text, part) =>
    andThen(indexOfPart(text, part, meter), (at) => apply(at, text, part)),
  );
}

const compileSubstring: FunctionCompiler = (compiler, text, start, length?: Expression) => {
  const range = mapValues(
    compiler.number(start),
    length ? compiler.number(length) : () => 0,
    (first, count) => {
      const from = Math.round(first);
      return { from, to: length ? from + Math.round(count) : Infinity };
    },
  );
  return mapValues(compiler.string(text), range, (whole, { from, to }, { scene }) => {
    scene.view?.spend(whole.length / CHARACTERS_PER_STEP);
    return substring(whole, from, to, scene.meter);
  });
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
  concat: onStrings((_, ...texts) => texts.join('')),
  'starts-with': onStrings((_, text, start) => text.slice(0, start.length) === start),
  contains: onOccurrence((at) => at >= 0),
  'substring-before': onOccurrence((at, text) => text.slice(0, Math.max(0, at))),
  'substring-after': onOccurrence((at, text, part) => (at < 0 ? '' : text.slice(at + part.length))),
  substring: compileSubstring,
  'string-length': onStrings(({ meter }, text) => countCharacters(text, meter)),
  'normalize-space': onStrings(({ meter }, text) => normalizeSpace(text, meter)),
  translate: onStrings(({ meter }, text, from, to) => translate(text, from, to, meter)),
  boolean: (compiler, value) => compiler.boolean(value),
  not: (compiler, value) => mapValue(compiler.boolean(value), (truth) => !truth),
  true: () => () => true,
  false: () => () => false,
  number: (compiler, value) => compiler.number(value),
  sum: (compiler, argument) => {
    const nodes = compiler.nodes(argument);
    return (context) => {
      let sum = 0;
      return visitTexts(
        nodes(context),
        context,
        (text) => (sum += numberFrom(text)),
        () => sum,
      );
    };
  },
  floor: onNumber(Math.floor),
  ceiling: onNumber(Math.ceil),
  round: onNumber(Math.round),
} satisfies Record<string, FunctionCompiler>;
