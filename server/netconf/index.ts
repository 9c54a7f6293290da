// NETCONF (RFC 6241): framing, hellos, messages and their order within a session.

export { capabilitiesOf } from './messages/capabilities.js';
export { createMonitoringApplication } from './netconf-state.js';
export { Notifications } from './notifications/notifications.js';
export { BASE_OPERATIONS, dispatcher } from './operations/dispatch.js';
export { createHistoryApplication, HISTORY_OPERATIONS } from './operations/history.js';
export type { Perform } from './session/answer.js';
export { Conversations } from './session/conversations.js';
export { Sessions } from './session/sessions.js';
