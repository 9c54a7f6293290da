import type { Application } from '../datastore/index.js';
import type { Engines } from '../routing/impact/index.js';
import { createImpactApplication } from '../routing/impact/index.js';
import { createPolicyApplication, type PolicyOptions } from '../routing/policy/index.js';
import { createAnalyser, createProofApplication } from '../routing/proof/index.js';
import type { FileLimits, ProofLimits } from '../routing/shared/index.js';
import { createSrApplication } from '../routing/sr/index.js';
import { createTraceApplication } from '../routing/trace/index.js';
import { createTunnelApplication } from '../routing/tunnel/index.js';

export interface ApplicationOptions extends Pick<PolicyOptions, 'routesDir' | 'givenVrps'> {
  readonly limits?: (FileLimits & ProofLimits) | undefined;
}

export function routingEngines(options: ApplicationOptions = {}): Engines {
  const policy = createPolicyApplication({ ...options, analyse: createAnalyser(options.limits) });
  const sr = createSrApplication();
  return { policy, sr, tunnel: createTunnelApplication(policy, sr) };
}

export function withImpact(engines: Engines, { limits }: ApplicationOptions = {}): Application[] {
  const { policy, sr, tunnel } = engines;
  return [
    policy,
    sr,
    tunnel,
    createProofApplication(policy, limits),
    createImpactApplication(engines, limits),
  ];
}

/** The routing engines, for the server and the offline commands alike. */
export function routingApplications(options: ApplicationOptions = {}): Application[] {
  const engines = routingEngines(options);
  return [...withImpact(engines, options), createTraceApplication(engines.policy, engines.tunnel)];
}
