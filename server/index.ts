// The ways in. Each protocol has a folder, in which it decodes a request, calls the service and encodes the answer.

export { createGnmiServer } from './gnmi/index.js';
export { HttpServer, isLoopback } from './http/index.js';
export { MetricsEndpoint, type Observed, startMetricsEndpoint } from './metrics/index.js';
export { Conversations, createMonitoringApplication, Statistics } from './netconf/index.js';
export { createRestconfMonitoring, Restconf, schemaUrl } from './restconf/index.js';
export { Gate, loadHostKey, SshListener, type TlsFiles, TlsIdentity } from './transport/index.js';
