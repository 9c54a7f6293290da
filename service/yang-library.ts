// The YANG library, in the form of RFC 8525 and in the older one of RFC 7895.
import { createHash } from 'node:crypto';
import type { Application } from '../datastore/index.js';
import type { JsonObject, Module, ModuleText, Schema } from '../yang/index.js';
import { rootOf } from '../yang/index.js';
import { writableDatastores } from './modules.js';
import { stateless } from './stateless.js';

/** All datastores share one schema, made of one module set. */
const SET_NAME = 'complete';

function byNameAndRevision(a: ModuleText, b: ModuleText): number {
  return `${a.name} ${a.revision}` < `${b.name} ${b.revision}` ? -1 : 1;
}

export function sortedModules(schema: Schema): Module[] {
  return schema.allModules.toSorted(byNameAndRevision);
}

/**
 * By name, except that a module follows those that deviate it. libnetconf2 compiles each module as it comes,
 * at first without features, and ietf-sr-policy then compiles only with its deviations.
 */
function sortForLoading(schema: Schema): Module[] {
  const seen = new Set<Module>();
  const withDeviations = (module: Module): Module[] => {
    if (seen.has(module)) return [];
    seen.add(module);
    const deviations = module.deviatedBy.flatMap((name) => schema.modules.get(name) ?? []);
    return [...deviations.flatMap(withDeviations), module];
  };
  return sortedModules(schema).flatMap(withDeviations);
}

/** Where the revision is a key, the empty string stands for none. */
function keyOf({ name, revision }: ModuleText): JsonObject {
  return { name, revision: revision ?? '' };
}

/** Gives the URL of a text, if a protocol serves it at one. */
export type SchemaLocator = (text: ModuleText) => string | undefined;

const NOWHERE: SchemaLocator = () => undefined;

function describeModule(module: Module, locate: SchemaLocator): JsonObject {
  const locationOf = (text: ModuleText): string[] | undefined => {
    const url = locate(text);
    return url === undefined ? undefined : [url];
  };
  const location = locationOf(module);
  const { name, revision, namespace, submodules } = module;
  const submodule = submodules.map((part) => ({
    name: part.name,
    revision: part.revision,
    location: locationOf(part),
  }));
  if (!module.implemented) return { ...keyOf(module), namespace, location, submodule };
  return {
    name,
    revision,
    namespace,
    location,
    submodule,
    feature: module.features,
    deviation: module.deviatedBy,
  };
}

function describeLibrary(schema: Schema, locate = NOWHERE): JsonObject {
  const modules = sortForLoading(schema);
  const datastores = [...writableDatastores(schema), 'intended', 'operational'];
  return {
    'module-set': [
      {
        name: SET_NAME,
        module: modules
          .filter(({ implemented }) => implemented)
          .map((module) => describeModule(module, locate)),
        'import-only-module': modules
          .filter(({ implemented }) => !implemented)
          .map((module) => describeModule(module, locate)),
      },
    ],
    schema: [{ name: SET_NAME, 'module-set': [SET_NAME] }],
    datastore: datastores.map((name) => ({ name: `ietf-datastores:${name}`, schema: SET_NAME })),
  };
}

function describeLegacyModule(module: Module, schema: Schema, locate: SchemaLocator): JsonObject {
  return {
    ...keyOf(module),
    schema: locate(module),
    namespace: module.namespace,
    feature: module.implemented ? module.features : undefined,
    deviation: module.deviatedBy.flatMap((name) => schema.modules.get(name) ?? []).map(keyOf),
    'conformance-type': module.implemented ? 'implement' : 'import',
    submodule: module.submodules.map((part) => ({ ...keyOf(part), schema: locate(part) })),
  };
}

/** It covers the modules' text too, since a file can be replaced without a new revision. */
export function contentIdOf(schema: Schema): string {
  const hash = createHash('sha256').update(JSON.stringify(describeLibrary(schema)));
  for (const module of sortedModules(schema)) {
    for (const { text } of [module, ...module.submodules]) hash.update(text);
  }
  return hash.digest('hex').slice(0, 16);
}

export function createLibraryApplication(locate = NOWHERE): Application {
  return stateless('library', [
    {
      parent: '/',
      children: ['ietf-yang-library:yang-library', 'ietf-yang-library:modules-state'],
      read(root) {
        const schema = rootOf(root.schema);
        const id = contentIdOf(schema);
        return {
          'ietf-yang-library:yang-library': { ...describeLibrary(schema, locate), 'content-id': id },
          'ietf-yang-library:modules-state': {
            'module-set-id': id,
            module: sortForLoading(schema).map((module) => describeLegacyModule(module, schema, locate)),
          },
        };
      },
    },
  ]);
}
