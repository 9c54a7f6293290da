import type { Peer } from '../../service/index.js';

/** An authenticated stream of bytes that carries one session (RFC 6241 §2). */
export interface Transport extends Peer {
  /** The next bytes, or undefined at the end of input. The peer is held back until they are asked for. */
  read(): Promise<Buffer | undefined>;
  /** Resolves when there is room for more, or the transport has closed. One write at a time. */
  write(bytes: Buffer): Promise<void>;
}
