// The compiler leaves the output of a deleted source behind, where a test could load it or `npm pack` ship it.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

const { include, compilerOptions } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));

function hasSource(output) {
  const stem = /^(.*?)\.(d\.ts|js)$/.exec(output)?.[1];
  return stem !== undefined && include.includes(stem.split(sep)[0]) && existsSync(`${stem}.ts`);
}

for (const output of readdirSync(compilerOptions.outDir, { recursive: true })) {
  const path = join(compilerOptions.outDir, output);
  if (!hasSource(output) && !statSync(path).isDirectory()) rmSync(path);
}
