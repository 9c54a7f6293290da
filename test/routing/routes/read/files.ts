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

/** The prefixes of a file's routes, and its warnings as counts by cause, but for the one that every updates file has. */
export async function outcomeOf(content: Buffer | string) {
  const table = await tableIn(content);
  const warnings = table.warnings.filter(({ cause }) => cause !== 'updates-only');
  return {
    prefixes: Array.from(table, (route) => routeToJson(route).prefix),
    warnings: Object.fromEntries(warnings.map(({ cause, count }) => [cause, count])),
  };
}
