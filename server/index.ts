// The ways in. Each protocol has a folder, in which it decodes a request, calls the service and encodes the answer.

export { MetricsEndpoint, type Observed, startMetricsEndpoint } from './metrics/index.js';
export {
  BASE_OPERATIONS,
  Conversations,
  capabilitiesOf,
  createHistoryApplication,
  createMonitoringApplication,
  dispatcher,
  HISTORY_OPERATIONS,
  Notifications,
  type Perform,
  Sessions,
} from './netconf/index.js';
export { Authenticator, loadHostKey, SshListener } from './transport/index.js';
