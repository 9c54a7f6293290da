import type { Application, WritableDatastore } from '../datastore/index.js';
import type { InputLimits, ModuleRequest, Schema } from '../yang/index.js';
import { loadSchema } from '../yang/index.js';

const BASE_FEATURES = [
  'writable-running',
  'candidate',
  'confirmed-commit',
  'rollback-on-error',
  'validate',
  'xpath',
];

/** The modules of the protocol itself, with only the features that we implement. */
function protocolModules(boot: 'running' | 'startup'): ModuleRequest[] {
  return [
    { name: 'ietf-netconf', features: boot === 'startup' ? [...BASE_FEATURES, 'startup'] : BASE_FEATURES },
    { name: 'ietf-netconf-nmda', features: ['origin', 'with-defaults'] },
    { name: 'ietf-netconf-with-defaults' },
    { name: 'ietf-netconf-monitoring' },
    { name: 'ietf-yang-library' },
    { name: 'ietf-datastores' },
    { name: 'ietf-origin' },
    { name: 'ietf-nmda-compare' },
    { name: 'notifications' },
    { name: 'nc-notifications' },
    { name: 'ietf-netconf-notifications' },
    { name: 'ietf-restconf-monitoring' },
    { name: 'signalbox-history' },
    { name: 'signalbox-netconf-deviations' },
  ];
}

export function writableDatastores(schema: Schema): WritableDatastore[] {
  const hasStartup = schema.modules.get('ietf-netconf')?.features.includes('startup');
  return hasStartup ? ['running', 'candidate', 'startup'] : ['running', 'candidate'];
}

export interface SchemaOptions {
  readonly modules?: readonly ModuleRequest[] | undefined;
  readonly yangDirs?: readonly string[] | undefined;
  readonly boot?: 'running' | 'startup' | undefined;
  readonly limits?: InputLimits | undefined;
}

/** The schema of a server with these applications. The offline commands use it too, and so agree with it. */
export function schemaFor(applications: readonly Application[], options: SchemaOptions): Schema {
  const own = [
    ...protocolModules(options.boot ?? 'running'),
    ...applications.flatMap((application) => application.modules),
  ];
  return loadSchema({
    own,
    modules: options.modules ?? [],
    yangDirs: options.yangDirs ?? [],
    limits: options.limits,
  });
}
