// Our compiled trees against libyang's, for modules that we did not write.
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import { modulesIn } from '../../support/yang-files.js';
import { program, reference, run } from '../support/outside.js';
import { type NodeFacts, nodeFacts } from '../support/schema-facts.js';
import { asYanglintPrints, readInfo } from '../support/yanglint-facts.js';

type Modules = ReturnType<typeof modulesIn>;

function yanglint(folders: string[], modules: Modules) {
  const search = folders.flatMap((folder) => ['-p', folder]);
  return run(program('yanglint', 'libyang2-tools'), [
    '-Q',
    '-D',
    ...search,
    '-f',
    'info',
    ...modules.map(({ path }) => path),
  ]);
}

/** The order of siblings from different augments is the implementation's to choose. */
function sorted(facts: NodeFacts[]) {
  const id = (node: NodeFacts) => `${node.path} ${node.kind} ${node.config} ${node.whens}`;
  return facts.toSorted((a, b) => id(a).localeCompare(id(b)));
}

/** Gives the number of nodes compared. */
function expectSameTrees(yangDirs: string[], modules: Modules, info: string) {
  const schema = loadSchema({ modules: modules.map(({ name, revision }) => ({ name, revision })), yangDirs });
  let count = 0;
  for (const [name, theirs] of readInfo(info)) {
    const own = <T extends { module: { name: string } }>(nodes: readonly T[]) =>
      nodes.filter(({ module }) => module.name === name);
    const { children, choices, operations, notifications } = schema;
    const top = {
      ...schema,
      children: own(children),
      choices: own(choices),
      operations: own(operations),
      notifications: own(notifications),
    };
    expect(sorted([...nodeFacts(top)].map(asYanglintPrints)), name).toEqual(sorted(theirs));
    count += theirs.length;
  }
  return count;
}

describe('the reference sets', () => {
  it.each([
    [['published']],
    [['published', 'draft-03']],
    [['published', 'openconfig-current']],
    [['published', 'push']],
    [['published', 'push', 'extra']],
  ])('%j load unchanged and compile as in libyang', async (sets) => {
    const folders = sets.map((set) => reference('yang', set));
    // A later set's module stands in for an earlier one's. The BGP policy module extends the RFC's, not the draft.
    const byName = new Map(folders.flatMap(modulesIn).map((module) => [module.name, module]));
    if (sets.includes('draft-03')) byName.delete('ietf-bgp-policy');
    const modules = [...byName.values()];
    const { status, stdout, stderr } = await yanglint(folders.toReversed(), modules);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(expectSameTrees(folders, modules, stdout)).toBeGreaterThan(1500);
  });

  it.each(modulesIn(reference('yang/traps')))('$name loads beside them', ({ name }) => {
    const yangDirs = ['traps', 'published', 'openconfig-current'].map((set) => reference('yang', set));
    expect(loadSchema({ modules: [{ name }], yangDirs }).modules.get(name).implemented).toBe(true);
  });
});

it('compiles as libyang does modules that use every statement', async () => {
  const folder = 'test/interop/yang/fixtures/every-statement';
  const modules = modulesIn(folder);
  const { status, stdout, stderr } = await yanglint([folder], modules);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(expectSameTrees([folder], modules, stdout)).toBeGreaterThan(50);
});

it('compiles as libyang does every module of libyuma-base that it compiles', async () => {
  const yuma = dirname(program('/usr/share/yuma/modules', 'libyuma-base'));
  let compiled = 0;
  for (const module of modulesIn(yuma)) {
    const { status, stdout } = await yanglint([yuma], [module]);
    if (status !== 0) continue;
    expectSameTrees([yuma], [module], stdout);
    compiled++;
  }
  expect(compiled).toBeGreaterThan(60);
});
