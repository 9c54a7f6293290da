import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ReadOptions, readRouteTable } from '../../../../routing/routes/read/file.js';
import { routeToJson } from '../../../../routing/routes/route-json.js';

/** The routes of a file with this content, which messages call `table`. */
export async function routesIn(content: Buffer | string, options: ReadOptions = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'signalbox-'));
  try {
    writeFileSync(join(folder, 'file'), content);
    return Array.from(await readRouteTable(join(folder, 'file'), { name: 'table', ...options }), routeToJson);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
