// Prometheus metrics and the health check, over HTTP.

export { MetricsEndpoint } from './endpoint.js';
export type { Observed } from './metrics.js';
export { startMetricsEndpoint } from './start.js';
