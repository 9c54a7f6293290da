// A link's latency from the best that its file has: a delay, a length, or the places of its ends.
import type { Report } from '../../../yang/index.js';
import { type Attribute, type AttributeReader, decimal, rejectValue } from './attributes.js';
import type { SourceEdge, SourceNode } from './source.js';

/** In microseconds. */
export const DELAY_UNITS = { ns: 0.001, us: 1, ms: 1000, s: 1_000_000 } as const;
/** In kilometres. */
export const DISTANCE_UNITS = { m: 0.001, km: 1, mi: 1.609344 } as const;

export interface Units {
  readonly delayUnit?: keyof typeof DELAY_UNITS | undefined;
  readonly distanceUnit?: keyof typeof DISTANCE_UNITS | undefined;
}

export interface Latency {
  readonly microseconds: number;
  /** Ends the sentence "The latency is". */
  readonly basis: string;
}

interface Quantity {
  readonly names: readonly string[];
  readonly units: Readonly<Record<string, number>>;
  readonly assumed: string;
  readonly option: keyof Units;
  readonly flag: string;
  readonly microsecondsPerUnit: number;
  readonly remark: string;
}

/** Light in glass covers about 200 km in a millisecond. */
const MICROSECONDS_PER_KM = 5;
const IN_FIBRE = `, at ${MICROSECONDS_PER_KM} us per km`;
const EARTH_RADIUS_KM = 6371;
const LARGEST_LATENCY = 2 ** 32 - 1;

const QUANTITIES: readonly Quantity[] = [
  {
    names: ['latency', 'delay'],
    units: DELAY_UNITS,
    assumed: 'us',
    option: 'delayUnit',
    flag: '--delay-unit',
    microsecondsPerUnit: 1,
    remark: '',
  },
  {
    names: ['dist', 'distance', 'length'],
    units: DISTANCE_UNITS,
    assumed: 'km',
    option: 'distanceUnit',
    flag: '--distance-unit',
    microsecondsPerUnit: MICROSECONDS_PER_KM,
    remark: IN_FIBRE,
  },
];

/** In radians. */
interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

function greatCircleKm(a: Place, b: Place): number {
  const haversine = (angle: number): number => Math.sin(angle / 2) ** 2;
  const across = Math.cos(a.latitude) * Math.cos(b.latitude) * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine(b.latitude - a.latitude) + across)));
}

export class LatencyReader {
  private readonly places = new Map<SourceNode, Place | undefined>();

  constructor(
    private readonly attributes: { readonly nodes: AttributeReader; readonly edges: AttributeReader },
    private readonly units: Units,
    private readonly report: Report,
  ) {}

  read(edge: SourceEdge, source: SourceNode, target: SourceNode): Latency | undefined {
    for (const quantity of QUANTITIES) {
      // The name may end in the unit, as delay_ms does.
      for (const unit of ['', ...Object.keys(quantity.units)]) {
        const names = quantity.names.map((name) => name + unit);
        const attribute = this.attributes.edges.find(edge, names);
        if (attribute) return this.measure(attribute, quantity, unit);
      }
    }
    const [from, to] = [this.placeOf(source), this.placeOf(target)];
    if (!from || !to) return undefined;
    const microseconds = greatCircleKm(from, to) * MICROSECONDS_PER_KM;
    return { microseconds, basis: `from the great circle between the nodes${IN_FIBRE}` };
  }

  private measure(attribute: Attribute, quantity: Quantity, unitOfName: string): Latency | undefined {
    const { units, assumed, option, flag, microsecondsPerUnit, remark } = quantity;
    const text = attribute.text.replace(/[µμ]/, 'u');
    const suffix = /[a-z]{1,2}$/.exec(text)?.[0] ?? '';
    const stated = suffix || unitOfName || this.units[option];
    const amount = decimal(text.slice(0, text.length - suffix.length).trim());
    const microseconds = amount * (units[stated ?? assumed] ?? Number.NaN) * microsecondsPerUnit;
    if (!(microseconds >= 0)) {
      const problem = `is not a number of at least 0, bare or with a unit (${Object.keys(units).join(', ')})`;
      return rejectValue(attribute, problem, this.report);
    }
    if (microseconds > LARGEST_LATENCY)
      return rejectValue(attribute, `makes a latency above ${LARGEST_LATENCY} us`, this.report);
    const unit = stated ? `in ${stated}` : `assumed to be in ${assumed} (see ${flag})`;
    return { microseconds, basis: `from "${attribute.name}", ${unit}${remark}` };
  }

  private placeOf(node: SourceNode): Place | undefined {
    if (!this.places.has(node)) {
      const latitude = this.angle(node, ['latitude', 'lat'], 90);
      const longitude = this.angle(node, ['longitude', 'lon', 'lng', 'long'], 180);
      this.places.set(
        node,
        latitude === undefined || longitude === undefined ? undefined : { latitude, longitude },
      );
    }
    return this.places.get(node);
  }

  private angle(node: SourceNode, names: readonly string[], most: number): number | undefined {
    const attribute = this.attributes.nodes.find(node, names);
    if (!attribute) return undefined;
    const degrees = decimal(attribute.text);
    if (Math.abs(degrees) <= most) return (degrees * Math.PI) / 180;
    return rejectValue(attribute, `is not a number of degrees from -${most} to ${most}`, this.report);
  }
}
