import { shareOfHeap } from '../base/index.js';

/** What a client may cost the server. Each default lies above what real use needs. */
export interface Limits {
  /** The size of one request. */
  readonly messageBytes: number;
  /** The size of a client's hello. */
  readonly helloBytes: number;
  /** What a peer has sent ahead on one channel, or left unread on its socket. More ends its connection. */
  readonly pipelineBytes: number;
  readonly sessions: number;
  /** Those that have logged in, with or without a session. */
  readonly connections: number;
  /** The channels of one connection whose session has not begun, or is over. */
  readonly idleChannels: number;
  /** Connections that have not logged in yet. A further one displaces the oldest of the busiest address. */
  readonly pendingLogins: number;
  /** Passwords and keys that one connection may try. */
  readonly loginAttempts: number;
  /** The longest wait that a wrong password earns its source address. */
  readonly loginDelayMs: number;
  readonly loginTimeoutMs: number;
  readonly helloTimeoutMs: number;
  /** From the first byte of a request to its last. */
  readonly messageTimeoutMs: number;
  /** For which a peer may take nothing of a message to it. */
  readonly sendTimeoutMs: number;
  /** The silence after which a peer is probed. */
  readonly keepaliveIntervalMs: number;
  /** The unanswered probes after which it counts as dead. */
  readonly keepaliveProbes: number;
  /** The events that are kept for replay; at least 1. */
  readonly replayLog: number;
  /** The memory that they may take. */
  readonly replayLogBytes: number;
  /** The events that may wait for one subscriber. A further one ends its session. */
  readonly queuedNotifications: number;
  /** The memory of the events that a subscriber may fall behind by. All subscribers share those events. */
  readonly queuedNotificationBytes: number;
  /** The memory of the filters of all subscriptions. */
  readonly subscriptionFilterBytes: number;
  /** How long a shutdown waits for the requests under way. */
  readonly shutdownTimeoutMs: number;
}

const MIB = 2 ** 20;

/** So many MiB, but no more than a share of the heap. */
function fitToHeap(mebibytes: number, percent: number): number {
  return MIB * Math.max(1, Math.min(mebibytes, Math.floor(shareOfHeap(percent) / MIB)));
}

export const DEFAULT_LIMITS: Limits = {
  messageBytes: 2 ** 30,
  helloBytes: 2 ** 20,
  pipelineBytes: 8 * 2 ** 20,
  sessions: 1000,
  connections: 2000,
  idleChannels: 512,
  pendingLogins: 1000,
  loginAttempts: 20,
  loginDelayMs: 2000,
  loginTimeoutMs: 120_000,
  helloTimeoutMs: 300_000,
  messageTimeoutMs: 600_000,
  sendTimeoutMs: 300_000,
  keepaliveIntervalMs: 15_000,
  keepaliveProbes: 3,
  replayLog: 10_000,
  replayLogBytes: fitToHeap(32, 5),
  queuedNotifications: 100_000,
  queuedNotificationBytes: fitToHeap(128, 10),
  subscriptionFilterBytes: fitToHeap(32, 5),
  shutdownTimeoutMs: 5000,
};
