import type { Application } from '../datastore/index.js';
import type { Engines } from '../routing/impact/index.js';
import { createImpactApplication } from '../routing/impact/index.js';
import { createPolicyApplication, type PolicyOptions } from '../routing/policy/index.js';
import { createSrApplication } from '../routing/sr/index.js';
import { createTraceApplication } from '../routing/trace/index.js';
import { createTunnelApplication } from '../routing/tunnel/index.js';

export type ApplicationOptions = PolicyOptions;

export function routingEngines(options: ApplicationOptions = {}): Engines {
  const policy = createPolicyApplication(options);
  const sr = createSrApplication();
  return { policy, sr, tunnel: createTunnelApplication(policy, sr) };
}

export function withImpact(engines: Engines): Application[] {
  return [engines.policy, engines.sr, engines.tunnel, createImpactApplication(engines)];
}

/** The routing engines, for the server and the offline commands alike. */
export function routingApplications(options: ApplicationOptions = {}): Application[] {
  const engines = routingEngines(options);
  return [...withImpact(engines), createTraceApplication(engines.policy, engines.tunnel)];
}
