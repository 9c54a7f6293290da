// Tells a dead peer from an idle one. Many clients, libnetconf2 among them, read their socket only while they
// wait for a reply, and so answer no SSH keepalive. Their host's TCP acknowledges it all the same.
// But so does a proxy's for a client that is gone, so a client that is known to answer must answer.
import type { Socket } from 'node:net';
import type { Limits } from '../../../service/index.js';
import { keepAlive } from '../admissions.js';
import type { TcpStatus, TcpTable } from './tcp-table.js';

/** A live host answers at most two window probes in a second, and the first ones come faster than that. */
const PROBES_THAT_A_LIVE_HOST_MAY_SKIP = 2;
/** They lie in the peer's receive buffer, and some kernels give up on a peer whose buffer is full of small segments. */
const MOST_UNREAD_PROBES = 512;
/** The SSH implementations that read their socket in the background. */
const ALWAYS_ANSWERING = /^(OpenSSH|paramiko|ssh2js|PuTTY|Go\b|JSCH|APACHE-SSHD|AsyncSSH|Erlang)/i;

export interface LivenessOptions {
  /** From the peer's identification string (RFC 4253 §4.2). */
  readonly software: string;
  readonly limits: Pick<Limits, 'keepaliveIntervalMs' | 'keepaliveProbes'>;
  readonly table: TcpTable | undefined;
  /** Sends a few bytes that the peer's host must acknowledge. */
  probe(): void;
  onDead(reason: string): void;
  /** The table could not be read. The peer is given the benefit of the doubt. */
  onError(error: unknown): void;
}

function isUnanswered({ retransmissions, unansweredProbes }: TcpStatus, keepaliveProbes: number): boolean {
  return (
    retransmissions > 0 || unansweredProbes > Math.max(keepaliveProbes, PROBES_THAT_A_LIVE_HOST_MAY_SKIP)
  );
}

/** Watches a socket until it closes. */
export function watchLiveness(socket: Socket, options: LivenessOptions): void {
  const { limits, table, probe, onDead, onError } = options;
  const { keepaliveIntervalMs, keepaliveProbes } = limits;
  // TCP's own keepalive serves where we send no probes. Node lets it give up after only ten seconds, so it
  // starts when all our probes would have been sent. Each acknowledgement of one of them puts it off.
  keepAlive(socket, limits);
  const mustAnswer = ALWAYS_ANSWERING.test(options.software);
  if (!mustAnswer && !table) return;

  /** All three since the peer's last bytes. */
  let silentIntervals = 0;
  let unreadProbes = 0;
  let unacknowledged = 0;

  const sendProbe = (): void => {
    if (socket.writable && (mustAnswer || unreadProbes++ < MOST_UNREAD_PROBES)) probe();
  };

  const check = async (): Promise<void> => {
    if (++silentIntervals === 1) return sendProbe();
    // An answer shows that the host has acknowledged too.
    if (mustAnswer)
      return silentIntervals > keepaliveProbes
        ? onDead('The peer has stopped answering keepalives.')
        : sendProbe();
    const status = await table?.lookUp(socket);
    if (!status || silentIntervals === 0 || socket.destroyed) return;
    unacknowledged = isUnanswered(status, keepaliveProbes) ? unacknowledged + 1 : 0;
    if (unacknowledged >= keepaliveProbes)
      onDead("The peer's host has stopped acknowledging what it is sent.");
    // Bytes that still wait are a probe already.
    else if (status.queuedBytes === 0) sendProbe();
  };

  const timer = setTimeout(() => {
    void check()
      .catch(onError)
      .finally(() => socket.destroyed || timer.refresh());
  }, keepaliveIntervalMs);
  socket.on('data', () => {
    silentIntervals = unreadProbes = unacknowledged = 0;
    timer.refresh();
  });
  socket.once('close', () => clearTimeout(timer));
}
