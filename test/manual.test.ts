import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { signalbox } from './support/cli.js';
import { BUNDLED, modulesIn } from './support/yang-files.js';

const read = (file) => readFileSync(file, 'utf8');
const filesOf = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
const PAGES = filesOf('docs', '.md');

const proseOf = (page) => read(page).replace(/^```[\s\S]*?^```$/gm, '');

const linksIn = (text) =>
  [...text.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)]+)\)/g)]
    .map(([, target]) => target)
    .filter((target) => !target.startsWith('https://'));

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(['README.md', ...PAGES])('the links of %s lead somewhere', (page) => {
  const broken = linksIn(proseOf(page)).filter((link) => {
    const [path, anchor] = link.split('#');
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});

it("the README's table lists each page once", () => {
  const [, table] = read('README.md').split('\n## Manual\n');
  const listed = linksIn(table).filter((link) => link.startsWith('docs/'));
  expect(listed.sort()).toEqual(PAGES.toSorted());
});

it('models.md names every bundled module, with its revision or as partial', () => {
  const lines = read('docs/models.md').split('\n');
  const missing = modulesIn(BUNDLED).filter(({ name, revision }) => {
    const cell = name.startsWith('signalbox-') ? '' : `| ${revision ?? 'Partial'} |`;
    return !lines.some((line) => line.includes(`\`${name}\``) && line.includes(cell));
  });
  expect(missing.map(({ path }) => path)).toEqual([]);
});

it('the demo is valid, and gets no advice', () => {
  const { stdout } = signalbox(['validate', '--json', ...filesOf('examples/demo', '.xml')]);
  expect(JSON.parse(stdout)).toEqual({ valid: true, errors: [], advice: [] });
});
