// The package: what it exports, and programs that were written against a release.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { scratch } from '../support/cli.js';
import { connect } from '../support/client.js';
import { FIXTURES, INPUTS } from './build.js';
import { Facts } from './facts.js';

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
const PROGRAMS = join(FIXTURES, 'programs');

/** A project that has the package in this folder as a dependency. */
function createProject(root: string) {
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    module: 'NodeNext',
    target: 'ES2023',
    lib: ['ES2023'],
    types: [],
  };
  const project = scratch({
    'package.json': '{"type": "module"}',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/signalbox'));
  return project;
}

/** The compiler's complaints, each with the line that it is about. */
function compile(project: string) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TSC], { cwd: project, encoding: 'utf8' });
  if (status === 0) return [];
  return (stdout + stderr).split(/\n(?=\S)/).map((error) => {
    const [, file, line] = /^(.*?)\((\d+),/.exec(error) ?? [];
    return file
      ? `${readFileSync(join(project, file), 'utf8').split('\n')[line - 1].trim()}\n${error}`
      : error;
  });
}

/** Each released function must take and give what it did, and each released type must keep its members. */
export function findTypeBreaks(root: string, declarations: string) {
  const project = createProject(root);
  cpSync(declarations, join(project, 'released'), { recursive: true });
  const text = readdirSync(declarations)
    .map((name) => readFileSync(join(declarations, name), 'utf8'))
    .join('\n');
  const entry = readFileSync(join(declarations, 'signalbox.d.ts'), 'utf8');
  const lines = ["import * as now from 'signalbox';", "import type * as was from './released/signalbox.js';"];
  // A program only hands back the nodes that it was given, so those may gain members.
  lines.push("declare module './released/application.js' { interface DataNode extends now.DataNode {} }");
  for (const [, kind, name, generic] of text.matchAll(/^export (?:declare )?(\w+) (\w+)(<)?/gm)) {
    if (!new RegExp(`^export .*\\b${name}\\b`, 'm').test(entry)) continue;
    const type = generic ? `${name}<unknown>` : name;
    if (kind !== 'type' && kind !== 'interface')
      lines.push(`export const ${name}: typeof was.${name} = now.${name};`);
    else
      lines.push(
        `export const membersOf${name}: Record<keyof was.${type}, 1> = {} as Record<keyof now.${type}, 1>;`,
      );
  }
  writeFileSync(join(project, 'kept.ts'), lines.join('\n'));
  return compile(project);
}

/** Compiles the programs against the build's declarations, and runs them on its bundle. */
export async function readLibrary({ root }) {
  const facts = new Facts();
  const { bin, exports, type } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  facts.at('package.json', type).addValues({ bin, exports });
  const project = createProject(root);
  cpSync(PROGRAMS, project, { recursive: true });
  const errors = compile(project);
  if (errors.length > 0) throw new Error(`A released program no longer compiles:\n${errors.join('\n')}`);
  for (const name of readdirSync(PROGRAMS).filter((each) => each.endsWith('.ts'))) {
    const { run } = await import(pathToFileURL(join(project, name.replace(/ts$/, 'js'))).href);
    facts.at(name).addValues(await run({ here: PROGRAMS, inputs: INPUTS, dataDir: scratch(), connect }));
  }
  return facts;
}
