import { basename } from 'node:path';
import { SingleBar } from 'cli-progress';
import { type ReadOptions, readRouteTable } from '../routing/routes/read/file.js';
import type { RouteTable } from '../routing/routes/table.js';
import { grouped } from '../yang/text/wording.js';
import { printable } from './report.js';

/** Reads a route file, with a progress bar on standard error if that is a terminal. */
export async function readWithProgress(file: string, options: ReadOptions = {}): Promise<RouteTable> {
  const name = printable(options.name ?? basename(file));
  let bar: SingleBar | undefined;
  try {
    return await readRouteTable(file, {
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
