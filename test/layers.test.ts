import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, it } from 'vitest';

const CORE = ['base', 'yang', 'validation', 'datastore'];
const ENGINES = ['shared', 'routes', 'policy', 'sr', 'tunnel', 'trace', 'impact'].map(
  (name) => `routing/${name}`,
);
const WAYS_IN = ['netconf', 'restconf', 'gnmi', 'http', 'transport', 'metrics'].map(
  (name) => `server/${name}`,
);
const BELOW_APP = [...CORE, 'routing', ...ENGINES, 'service', 'server'];

// The table of docs/architecture.md: whose entry points each folder may import.
const MAY_IMPORT = {
  ...Object.fromEntries(CORE.map((layer, index) => [layer, CORE.slice(0, index)])),
  ...Object.fromEntries(ENGINES.map((engine) => [engine, [...CORE, ...ENGINES]])),
  ...Object.fromEntries(WAYS_IN.map((way) => [way, [...CORE, 'service', ...WAYS_IN]])),
  service: CORE,
  app: BELOW_APP,
  cli: [...BELOW_APP, 'app'],
  library: [...BELOW_APP, 'app'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'test'];

/** Lints one file for each import under the project's own rules, and returns the imports that are refused. */
function refusedAmong(imports) {
  const root = mkdtempSync(join(tmpdir(), 'signalbox-layers-'));
  try {
    const { vcs: _, $schema: __, ...rules } = JSON.parse(readFileSync('biome.json', 'utf8'));
    writeFileSync(join(root, 'biome.json'), JSON.stringify(rules));
    imports.forEach(({ from, to }, index) => {
      const file = join(root, from, `probe-${index}.ts`);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, `import { name } from '${relative(from, to)}';\nexport const used = name;\n`);
    });
    const { stdout } = spawnSync(
      resolve('node_modules/.bin/biome'),
      ['lint', '--reporter=github', '--max-diagnostics=none', '.'],
      { cwd: root, encoding: 'utf8' },
    );
    const refused = new Set(
      [...stdout.matchAll(/noRestrictedImports,file=.*probe-(\d+)/g)].map(([, n]) => Number(n)),
    );
    return imports.filter((_, index) => refused.has(index));
  } finally {
    rmSync(root, { recursive: true });
  }
}

it('has the linter refuse every import but those of a permitted entry point', () => {
  const imports = Object.keys(MAY_IMPORT).flatMap((from) =>
    FOLDERS.filter((folder) => folder !== from).flatMap((folder) =>
      ['index.js', 'inner.js', 'deep/index.js'].map((file) => ({ from, to: `${folder}/${file}` })),
    ),
  );
  const forbidden = imports.filter(
    ({ from, to }) => !MAY_IMPORT[from].some((folder) => to === `${folder}/index.js`),
  );
  expect(refusedAmong(imports)).toEqual(forbidden);
});
