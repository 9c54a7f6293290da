import type { Writable } from 'node:stream';
import { Cancelled } from '../../../base/index.js';
import type { Visit } from './gate.js';

/** Waits until a stream that was full takes more. A client that reads nothing for too long loses its connection. */
export function drained(
  stream: Pick<Writable, 'once' | 'off'>,
  visit: Visit,
  timeoutMs: number,
): Promise<void> {
  const { signal, connection } = visit;
  return new Promise((resolve, reject) => {
    const settle = (): void => {
      clearTimeout(timer);
      stream.off('drain', settle);
      signal.removeEventListener('abort', settle);
      if (signal.aborted) reject(new Cancelled());
      else resolve();
    };
    const timer = setTimeout(() => {
      connection.socket.destroy();
      visit.end();
    }, timeoutMs);
    stream.once('drain', settle);
    signal.addEventListener('abort', settle);
    if (signal.aborted) settle();
  });
}
