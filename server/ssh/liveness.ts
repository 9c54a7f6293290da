// Tells a dead peer from an idle one. Many clients, libnetconf2 among them, read their socket only while they
// wait for a reply, and so answer no SSH keepalive. Their host's TCP acknowledges it all the same.
import type { Socket } from 'node:net';
import type { Limits } from '../limits.js';
import type { TcpStatus, TcpTable } from './tcp-table.js';

/** Linux refuses a longer time. */
const LONGEST_TCP_KEEPALIVE_MS = 32_767_000;
/** A live host answers at most two window probes in a second, and the first ones come faster than that. */
const PROBES_THAT_A_LIVE_HOST_MAY_SKIP = 2;

export interface LivenessOptions {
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
  // TCP's own keepalive serves where there is no table. Node lets it give up after only ten seconds, so it
  // starts when all our probes would have been sent. Each acknowledgement of one of them puts it off.
  const silenceMs = keepaliveIntervalMs * (keepaliveProbes + 1);
  socket.setKeepAlive(true, Math.min(Math.max(silenceMs, 1000), LONGEST_TCP_KEEPALIVE_MS));
  if (!table) return;

  let isSilent = false;
  let unanswered = 0;

  const check = async (): Promise<void> => {
    if (!isSilent) {
      isSilent = true;
      unanswered = 0;
      if (socket.writable && socket.writableLength === 0) probe();
      return;
    }
    const status = await table.lookUp(socket);
    if (!status || !isSilent || socket.destroyed) return;
    unanswered = isUnanswered(status, keepaliveProbes) ? unanswered + 1 : 0;
    if (unanswered >= keepaliveProbes) onDead("The peer's host has stopped acknowledging what it is sent.");
    // Bytes that still wait are a probe already, so probes never pile up here.
    else if (status.queuedBytes === 0 && socket.writable) probe();
  };

  const timer = setTimeout(() => {
    void check()
      .catch(onError)
      .finally(() => socket.destroyed || timer.refresh());
  }, keepaliveIntervalMs);
  socket.on('data', () => {
    isSilent = false;
    timer.refresh();
  });
  socket.once('close', () => clearTimeout(timer));
}
