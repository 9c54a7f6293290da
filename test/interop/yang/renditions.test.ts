// The bundled modules are written anew, so each is held against the published file.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ModuleErrors } from '../../../yang/compiler/errors.js';
import { loadSchema } from '../../../yang/compiler/load.js';
import { filesIn } from '../../../yang/compiler/modules/files.js';
import type { Module, Schema } from '../../../yang/schema/model.js';
import { all, argumentOf, type Statement } from '../../../yang/syntax/statement.js';
import { moduleText } from '../../support/schema.js';
import { BUNDLED, modulesIn } from '../../support/yang-files.js';
import { program, reference, run } from '../support/outside.js';
import { collapse, nodeFacts, typeFacts } from '../support/schema-facts.js';

const folders = ['published', 'openconfig-current', 'draft-03', 'extra', 'push', 'protocols'].map((set) =>
  reference('yang', set),
);
const publishedTexts = folders
  .flatMap(filesIn)
  .filter((path) => path.endsWith('.yang'))
  .map((path) => [path, readFileSync(path, 'utf8')] as const);
const published = folders
  .flatMap(modulesIn)
  .sort((a, b) => (b.revision ?? '').localeCompare(a.revision ?? ''));
const bundled = modulesIn(BUNDLED);
const renditions = bundled.filter(({ name }) => !name.startsWith('signalbox-'));

const DEFINITIONS = ['typedef', 'grouping', 'identity', 'feature', 'extension'];

function definitionsOf(root: Statement) {
  return DEFINITIONS.flatMap((keyword) => all(root, keyword))
    .map(
      (each) =>
        `${each.keyword} ${each.argument} ${argumentOf(each, 'status') ?? 'current'} ${argumentOf(each, 'argument')}`,
    )
    .sort();
}

/** A compiled schema no longer shows which feature a node depends on, so the statements are compared. */
function featureConditionsOf(statement: Statement): string[] {
  return statement.substatements
    .flatMap((child) =>
      child.keyword === 'if-feature'
        ? [`${statement.keyword} ${statement.argument}: ${collapse(child.argument).replace(/[\w-]+:/g, '')}`]
        : featureConditionsOf(child),
    )
    .sort();
}

function identitiesOf(schema: Schema, name: string) {
  return [...schema.identities.values()]
    .filter(({ module }) => module.name === name)
    .map(({ id, ancestors }) => `${id} < ${[...ancestors].sort().join(' ')}`)
    .sort();
}

function headerOf({ namespace, prefix, yangVersion, annotations }: Module) {
  return {
    namespace,
    prefix,
    yangVersion,
    annotations: [...annotations].map(([name, { type }]) => [name, typeFacts(type)]),
  };
}

describe.each(renditions)('$name $revision', ({ name, revision, root }) => {
  const original = published.find((each) => each.name === name && (!revision || each.revision === revision));
  const held = <T>(theirs: T[], ours: T[], id = (item: T): unknown => item) =>
    revision ? theirs : theirs.filter((item) => ours.some((own) => id(own) === id(item)));

  /** Ours and theirs, with a module that instantiates what this one only defines. */
  function compileBoth(probe = '') {
    const text = moduleText('probe', `import ${name} { prefix m; } ${probe}`);
    const modules = [{ name, revision }, { name: 'probe' }];
    return [[], publishedTexts].map(
      (texts) => () => loadSchema({ modules, sources: new Map([...texts, ['probe.yang', text]]) }),
    );
  }

  const factsOf = (schema: Schema, module: string) =>
    [...nodeFacts(schema)].filter((node) => node.module === module);

  it('has the published header, definitions and identities', () => {
    const [ours, theirs] = compileBoth().map((compile) => compile());
    expect(theirs.modules.get(name).text).toBe(readFileSync(original.path, 'utf8'));
    expect(headerOf(ours.modules.get(name))).toEqual(headerOf(theirs.modules.get(name)));
    expect(definitionsOf(root)).toEqual(held(definitionsOf(original.root), definitionsOf(root)));
    expect(featureConditionsOf(root)).toEqual(
      held(featureConditionsOf(original.root), featureConditionsOf(root)),
    );
    expect(identitiesOf(ours, name)).toEqual(held(identitiesOf(theirs, name), identitiesOf(ours, name)));
  });

  it('has the published nodes', () => {
    const [ours, theirs] = compileBoth().map((compile) => factsOf(compile(), name));
    expect(ours).toEqual(held(theirs, ours, ({ path }) => path));
  });

  it('has the published typedefs and groupings', () => {
    // As state, a grouping may hold lists without keys, but no node that insists on being configuration.
    const config = /config\s+"?true/.test(readFileSync(original.path, 'utf8'));
    const probes = [
      ...all(root, 'typedef').map(({ argument }) => `leaf ${argument} { type m:${argument}; }`),
      ...all(root, 'grouping').map(({ argument }) => `uses m:${argument};`),
    ];
    for (const probe of probes) {
      // A relative leafref leads nowhere from the probe. It is compared where the module uses it.
      const [ours, theirs] = compileBoth(`container probe { config ${config}; ${probe} }`).map((compile) => {
        try {
          return factsOf(compile(), 'probe');
        } catch (error) {
          if (!(error instanceof ModuleErrors)) throw error;
          return error.errors
            .map(({ message }) => /leafref \S+/.exec(message)?.[0] ?? expect.fail(message))
            .sort();
        }
      });
      expect(ours, probe).toEqual(theirs);
    }
  });
});

it.each(bundled)('yanglint accepts the bundled $name $revision', async ({ path, name }) => {
  // Modules written for the draft need it in place of the RFC's, which yanglint would find first.
  const draft = bundled.find((each) => each.name === 'ietf-routing-policy' && each.revision === '2018-06-25');
  const files = name.includes('draft') ? [draft.path, path] : [path];
  const yanglint = program('yanglint', 'libyang2-tools');
  const { status, stderr } = await run(yanglint, ['-Q', '-D', '-i', '-p', BUNDLED, ...files]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
