import type { Application } from '../datastore/application.js';
import { createPolicyApplication } from '../routing/policy/application.js';
import { createSrApplication } from '../routing/sr/application.js';
import { createTunnelApplication } from '../routing/tunnel/application.js';

export interface ApplicationOptions {
  /** Where the route tables of policy contexts are. */
  readonly routesDir?: string | undefined;
}

/** The routing engines, for the server and the offline commands alike. */
export function routingApplications(options: ApplicationOptions = {}): Application[] {
  const policy = createPolicyApplication(options);
  const sr = createSrApplication();
  return [policy, sr, createTunnelApplication(policy, sr)];
}
