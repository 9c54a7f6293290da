// The unit tests check what we say about these modules. This checks that they really are bad.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ModuleErrors } from '../../../yang/compiler/errors.js';
import { loadSchema } from '../../../yang/compiler/load.js';
import { BAD_FOR_LIBYANG_TOO, SELF_WHENS, TOLERATED } from '../../support/bad-modules.js';
import { sourcesOf } from '../../support/schema.js';
import { program, run } from '../support/outside.js';

async function lint(texts) {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [file, text] of sourcesOf(...texts)) writeFileSync(join(folder, file), text);
  const { stderr } = await run(program('yanglint', 'libyang2-tools'), ['test.yang'], { cwd: folder });
  return { stderr, load: () => loadSchema({ modules: [{ name: 'test' }], yangDirs: [folder] }) };
}

it.each(BAD_FOR_LIBYANG_TOO)('yanglint and we both refuse $source', async ({ source, texts }) => {
  const { stderr, load } = await lint(texts);
  expect(stderr, source).toContain('libyang err');
  expect(load).toThrow(ModuleErrors);
});

it.each([...TOLERATED, ...SELF_WHENS])(
  'only yanglint refuses $source, as the manual says',
  async ({ texts }) => {
    const { stderr, load } = await lint(texts);
    expect(stderr).toContain('libyang err');
    expect(load).not.toThrow();
  },
);
