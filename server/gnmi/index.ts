// gNMI 0.10, with the commit-confirmed and depth extensions.
import type { GnmiOptions, GnmiServer } from './server.js';

export type { GnmiServer };

/** Loads gRPC only now, so that a server without gNMI does not wait for it. */
export async function createGnmiServer(options: GnmiOptions): Promise<GnmiServer> {
  const { GnmiServer } = await import('./server.js');
  return new GnmiServer(options);
}
