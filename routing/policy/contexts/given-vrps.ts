import { readVrps } from '../../rpki/index.js';
import type { FileLimits } from '../../shared/index.js';
import type { LoadedVrps } from './directory.js';
import { TableSource, type VrpSource } from './tables.js';

/** The VRPs of a file that a command is given. Throws a `RouteFileError`. */
export async function readGivenVrps(path: string, limits?: FileLimits): Promise<VrpSource> {
  const vrps = await readVrps(path, { name: path, mostBytes: limits?.routeFileBytes });
  const now = new Date();
  const load: LoadedVrps = { kind: 'loaded', vrps, loadedAt: now, modifiedAt: now, version: '' };
  return new TableSource(path, async () => load, load);
}
