import { onTestFinished } from 'vitest';
import { startServer } from '../../library/signalbox.js';
import { ADMIN_PASSWORD, connect } from './client.js';

/** A server of the public library that stops when the test ends, and a session of `admin`. */
export async function started(options) {
  const server = await startServer({ adminPassword: ADMIN_PASSWORD, ...options });
  onTestFinished(server.close);
  return { server, client: await connect({ port: server.port }) };
}
