import { contentIdOf, sortedModules } from '../../../service/index.js';
import type { Module, Schema } from '../../../yang/index.js';

export const BASE_1_0 = 'urn:ietf:params:netconf:base:1.0';
export const BASE_1_1 = 'urn:ietf:params:netconf:base:1.1';

/** Each feature of ietf-netconf is a capability. Version 1.0 is for old clients (RFC 6241 §8.4.1, §8.6.1). */
function featureCapabilities(feature: string): string[] {
  const revised = feature === 'confirmed-commit' || feature === 'validate';
  return revised ? [`${feature}:1.0`, `${feature}:1.1`] : [`${feature}:1.0`];
}

/** RFC 6020 §5.6.4. */
function moduleCapability({ namespace, name, revision, features, deviatedBy }: Module): string {
  const parameters = Object.entries({
    module: name,
    revision,
    features: features.join(),
    deviations: deviatedBy.join(),
  });
  return `${namespace}?${parameters.flatMap(([key, value]) => (value ? `${key}=${value}` : [])).join('&')}`;
}

export function capabilitiesOf(schema: Schema): string[] {
  const library = `revision=${schema.modules.get('ietf-yang-library')?.revision}`;
  const contentId = contentIdOf(schema);
  const protocol = [
    ...(schema.modules.get('ietf-netconf')?.features ?? []).flatMap(featureCapabilities),
    'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    'with-operational-defaults:1.0',
    'notification:1.0',
    'interleave:1.0',
    `yang-library:1.0?${library}&module-set-id=${contentId}`,
    `yang-library:1.1?${library}&content-id=${contentId}`,
  ];
  // YANG 1.1 modules are announced by the library alone (RFC 7950 §5.6.4).
  const modules = sortedModules(schema).filter((module) => module.implemented && module.yangVersion === '1');
  return [
    BASE_1_0,
    BASE_1_1,
    ...protocol.map((name) => `urn:ietf:params:netconf:capability:${name}`),
    ...modules.map(moduleCapability),
  ];
}
