import { join } from 'node:path';
import { type ReadOptions, readRouteTable } from '../../../../routing/routes/read/file.js';
import { routeToJson } from '../../../../routing/routes/route-json.js';
import { scratch } from '../../../support/cli.js';

/** The routes of a file with this content, which messages call `table`. */
export async function routesIn(content: Buffer | string, options: ReadOptions = {}) {
  const file = join(scratch({ content }), 'content');
  return Array.from(await readRouteTable(file, { name: 'table', ...options }), routeToJson);
}
