import { ModuleErrors } from '../../yang/compiler/errors.js';
import { loadSchema } from '../../yang/compiler/load.js';
import { testLimits } from './limits.js';

/** The text of a YANG 1.1 module with the namespace `urn:NAME`. Its body starts on line 1. */
export function moduleText(name: string, body: string, prefix = name) {
  return `module ${name} { yang-version 1.1; namespace "urn:${name}"; prefix ${prefix}; ${body}\n}`;
}

/** Texts by the file names that their first statements call for. */
export function sourcesOf(...texts: string[]) {
  return new Map(texts.map((text) => [`${/module\s+["']?([\w.-]+)/.exec(text)?.[1]}.yang`, text]));
}

/** Compiles `body` as the module `test` (prefix `t`, namespace `urn:test`), and implements the others too. */
export function schemaOf(body: string, ...otherModuleTexts: string[]) {
  const sources = sourcesOf(moduleText('test', body, 't'), ...otherModuleTexts);
  const modules = [...sources]
    .filter(([, text]) => !/^\s*submodule\s/.test(text))
    .map(([file]) => ({ name: file.replace(/\.yang$/, '') }));
  return loadSchema({ modules, sources, limits: testLimits });
}

/** The lines of the `ModuleErrors` that loading throws, or none. */
export function moduleErrorsOf(load: () => unknown) {
  try {
    load();
    return [];
  } catch (error) {
    if (!(error instanceof ModuleErrors)) throw error;
    return error.message.split('\n');
  }
}
