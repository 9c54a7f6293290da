// The ways in. Each protocol has a folder, in which it decodes a request, calls the service and encodes the answer.

export { MetricsEndpoint, type Observed, startMetricsEndpoint } from './metrics/index.js';
export { Conversations, createMonitoringApplication, Statistics } from './netconf/index.js';
export { loadHostKey, SshListener } from './transport/index.js';
