import { readFileSync } from 'node:fs';
import { filesIn } from '../../yang/compiler/modules/files.js';
import { parseYang } from '../../yang/syntax/parser.js';
import { all, type Statement } from '../../yang/syntax/statement.js';

export const BUNDLED = 'yang/modules';

export function statementsIn(text: string, file = 'test.yang') {
  return parseYang(text, file, ({ line }, message) => {
    throw new Error(`${file}:${line}: ${message}`);
  }) as Statement;
}

/** The modules in a folder and its sub-folders, without the submodules. */
export function modulesIn(folder: string) {
  return filesIn(folder)
    .filter((path) => path.endsWith('.yang'))
    .map((path) => {
      const root = statementsIn(readFileSync(path, 'utf8'), path);
      const revisions = all(root, 'revision').map(({ argument }) => argument);
      return { path, root, name: root.argument, revision: revisions.sort().at(-1) };
    })
    .filter(({ root }) => root.keyword === 'module');
}
