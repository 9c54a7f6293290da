import { createConnection } from 'node:net';
import { expect, it } from 'vitest';
import { stopClock } from '../../support/clock.js';
import { serve } from '../../support/server.js';

// A peer that is really dead needs a network namespace: see test/interop/libnetconf2.
it.runIf(process.platform === 'linux')(
  'lets a libssh peer keep its locks while its host acknowledges probes that it never reads',
  async () => {
    stopClock();
    const server = await serve({ limits: { keepaliveIntervalMs: 20, keepaliveProbes: 2 } });
    const sock = createConnection(server.port, '127.0.0.1');
    const [idle, other] = [await server.connect({ sock, ident: 'libssh_0.10.6' }), await server.connect()];
    await idle.lock('running');
    sock.pause();
    const PROBE_BYTES = 64;
    await expect.poll(() => sock.readableLength, { timeout: 20_000 }).toBeGreaterThan(20 * PROBE_BYTES);
    expect((await other.lock('running')).errors).toMatchObject([{ tag: 'lock-denied' }]);
    sock.resume();
    expect((await idle.unlock('running')).ok).toBe(true);
  },
);
