// Where a chain's routes come from. Sources are shared between states, so the same source means the same routes.

import type { Job } from '../../../base/index.js';
import { SharedResult } from '../../../base/index.js';
import type { Route, RouteTable } from '../../routes/index.js';
import { tableOf } from '../../routes/index.js';
import { type Vrps, validateRoute, validateTable } from '../../rpki/index.js';
import { EvaluationError } from '../engine/errors.js';
import type { Failed, Loaded } from './directory.js';
import type { TableSource, VrpSource } from './tables.js';

export interface LoadedRoutes extends Loaded {
  readonly table: RouteTable;
}

/** A file, a file whose routes have their RPKI states, or a RIB. */
export interface RouteSource {
  readonly name: string;
  load(job: Job): Promise<LoadedRoutes | Failed>;
}

const NO_ROUTES = tableOf([]);

/** Throws an `EvaluationError` if they cannot be had. No source has no routes. */
export async function loadRoutes(source: RouteSource | undefined, job: Job): Promise<RouteTable> {
  const load = await source?.load(job);
  if (load?.kind === 'failed') throw new EvaluationError(load.error);
  return load?.table ?? NO_ROUTES;
}

/** If the VRPs cannot be read, the routes have no state, and so a condition on it is an error. */
class ValidatedSource implements RouteSource {
  private readonly validated = new SharedResult<RouteTable>();

  constructor(
    private readonly file: TableSource,
    private readonly vrps: VrpSource,
    private readonly localAs: number | undefined,
  ) {}

  get name(): string {
    return this.file.name;
  }

  async load(job: Job): Promise<LoadedRoutes | Failed> {
    const load = await this.file.load(job);
    const vrps = await this.vrps.load(job);
    if (load.kind === 'failed' || vrps.kind === 'failed') return load;
    const table = await this.validated.get(job, () => validateTable(vrps.vrps, load.table, this.localAs));
    return { ...load, table };
  }
}

/** By local AS, which is the origin of a route with an empty path. */
const validatedSources = new WeakMap<TableSource, WeakMap<VrpSource, Map<number | undefined, RouteSource>>>();

export function withStates(
  file: TableSource | undefined,
  vrps: VrpSource | undefined,
  localAs: number | undefined,
): RouteSource | undefined {
  if (!file || !vrps) return file;
  const ofFile = validatedSources.get(file) ?? new WeakMap<VrpSource, Map<number | undefined, RouteSource>>();
  const ofVrps = ofFile.get(vrps) ?? new Map<number | undefined, RouteSource>();
  const source = ofVrps.get(localAs) ?? new ValidatedSource(file, vrps, localAs);
  validatedSources.set(file, ofFile.set(vrps, ofVrps.set(localAs, source)));
  return source;
}

/** Undefined if there are none, or they cannot be read. */
export async function loadedVrps(source: VrpSource | undefined, job: Job): Promise<Vrps | undefined> {
  const load = await source?.load(job);
  return load?.kind === 'loaded' ? load.vrps : undefined;
}

/** The route with its RPKI state, if these VRPs have been read. */
export function validateIfLoaded(
  vrps: VrpSource | undefined,
  route: Route,
  localAs: number | undefined,
): Route {
  const load = vrps?.result;
  return load?.kind === 'loaded' ? validateRoute(load.vrps, route, localAs) : route;
}
