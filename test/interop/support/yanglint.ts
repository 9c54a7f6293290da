import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/cli.js';
import { program, run } from './outside.js';

/** Has yanglint check configuration against the modules of a schema, and print it as JSON. */
export function yanglintFor(schema) {
  const fileOf = ({ name, revision }) => `${name}${revision ? `@${revision}` : ''}.yang`;
  const texts = schema.allModules.flatMap((module) => [module, ...module.submodules]);
  const cwd = scratch(Object.fromEntries(texts.map((module) => [fileOf(module), module.text])));
  const modules = schema.allModules.filter(({ implemented }) => implemented).map(fileOf);
  return async (format: string, text: string) => {
    writeFileSync(join(cwd, `data.${format}`), text);
    const args = ['-p', '.', '-t', 'config', '-f', 'json', ...modules, `data.${format}`];
    return run(program('yanglint', 'libyang2-tools'), args, { cwd, env: { TZ: 'UTC' } });
  };
}
