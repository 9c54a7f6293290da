import { join } from 'node:path';
import { type ReadOptions, readRouteTable } from '../../../../routing/routes/read/file.js';
import { routeToJson } from '../../../../routing/routes/route-json.js';
import { scratch } from '../../../support/cli.js';

/** The table of a file with this content, which messages call `table`. */
export function tableIn(content: Buffer | string, options: ReadOptions = {}) {
  return readRouteTable(join(scratch({ content }), 'content'), { name: 'table', ...options });
}

export async function routesIn(content: Buffer | string, options: ReadOptions = {}) {
  return Array.from(await tableIn(content, options), routeToJson);
}
