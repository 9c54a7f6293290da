// The text of the modules (RFC 6022 §3.1).

import { didYouMean, quoted } from '../../base/index.js';
import { type ModuleText, Refusal, type Schema } from '../../yang/index.js';
import { sortedModules } from '../yang-library.js';
import { invalidParameter, type Operations, type Outcome, type Request } from './operation.js';
import { outputValue } from './output.js';

export const YANG_FORMAT = 'ietf-netconf-monitoring:yang';

/** What `<get-schema>` serves: each module and submodule, once. */
export function servedSchemas(schema: Schema): (ModuleText & { readonly namespace: string })[] {
  const all = sortedModules(schema).flatMap((module) =>
    [module, ...module.submodules].map(({ name, revision, text }) => ({
      name,
      revision,
      text,
      namespace: module.namespace,
    })),
  );
  return [...new Map(all.map((each) => [`${each.name}@${each.revision}`, each])).values()];
}

async function getSchema(request: Request): Promise<Outcome> {
  const { input, datastores } = request;
  const identifier = input.text('identifier')?.trim() ?? '';
  const version = input.text('version')?.trim();
  if ((input.text('format') ?? YANG_FORMAT) !== YANG_FORMAT) {
    throw invalidParameter('format', 'This server has its schemas in the format "yang" only.');
  }
  const served = servedSchemas(datastores.schema);
  const named = served.filter(({ name }) => name === identifier);
  if (named.length === 0) {
    const hint = didYouMean(identifier, new Set(served.map(({ name }) => name)));
    throw invalidParameter('identifier', `This server has no schema ${quoted(identifier)}.${hint}`);
  }
  const [found, another] = named.filter(({ revision = '' }) => version === undefined || revision === version);
  const versions = named.map(({ revision = '' }) => `"${revision}"`).join(' and ');
  if (!found) throw invalidParameter('version', `This server has ${identifier} only in version ${versions}.`);
  if (another) {
    const message = `This server has ${identifier} in the versions ${versions}. Name one with <version>.`;
    throw new Refusal({ tag: 'operation-failed', appTag: 'data-not-unique', message });
  }
  return outputValue(request, 'data', { format: 'json', json: found.text });
}

export const SCHEMA_OPERATIONS: Operations = { 'ietf-netconf-monitoring:get-schema': getSchema };
