import { basename } from 'node:path';
import { SingleBar } from 'cli-progress';
import { grouped, printable } from '../base/index.js';
import type { RouteTable } from '../routing/routes/index.js';
import { type ReadOptions, readRouteStream, readRouteTable } from '../routing/routes/index.js';

/** Reads a route file, or standard input for `-`, with a progress bar on standard error if that is a terminal. */
export async function readWithProgress(file: string, options: ReadOptions = {}): Promise<RouteTable> {
  const name = printable(options.name ?? basename(file));
  const read = (all: ReadOptions): Promise<RouteTable> =>
    file === '-' ? readRouteStream(process.stdin, file, all) : readRouteTable(file, all);
  let bar: SingleBar | undefined;
  try {
    return await read({
      ...options,
      onProgress({ bytesRead, size, routes }) {
        const payload = { name, routes: grouped(routes) };
        if (!bar) {
          // A pipe has no size to measure against.
          const format = `Reading {name} ${size > 0 ? '[{bar}] {percentage}% ' : ''}{routes} routes`;
          bar = new SingleBar({ format, barsize: 24, clearOnComplete: true, linewrap: true });
          bar.start(size, bytesRead, payload);
        }
        bar.update(bytesRead, payload);
      },
    });
  } finally {
    bar?.stop();
  }
}
