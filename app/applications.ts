import type { Application } from '../datastore/application.js';
import { createImpactApplication } from '../routing/impact/application.js';
import type { Engines } from '../routing/impact/comparison.js';
import { createPolicyApplication, type PolicyOptions } from '../routing/policy/application.js';
import { createSrApplication } from '../routing/sr/application.js';
import { createTraceApplication } from '../routing/trace/application.js';
import { createTunnelApplication } from '../routing/tunnel/application.js';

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
