// NETCONF (RFC 6241): framing, hellos, messages and their order within a session.

export { notificationElement } from './messages/notification.js';
export { createMonitoringApplication } from './netconf-state.js';
export { Conversations } from './session/conversations.js';
export { Statistics } from './session/statistics.js';
