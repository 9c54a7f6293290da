// VRP files for tests, and RFC 6811 §2 word for word, on strings of bits. The oracle uses nothing of the engine.
import { join } from 'node:path';
import { readVrps } from '../../routing/rpki/index.js';
import { scratch } from './cli.js';

/** From `192.0.2.0/24 24 64500`: the prefix, the maximum length and the AS. */
export function vrpJson(...vrps: string[]) {
  const roas = vrps
    .map((text) => text.split(' '))
    .map(([prefix, maxLength, asn]) => ({ asn: Number(asn), prefix, maxLength: Number(maxLength) }));
  return JSON.stringify({ roas });
}

export const readVrpText = (content: string | Uint8Array, options = {}) =>
  readVrps(join(scratch({ file: content }), 'file'), { name: 'vrps.json', ...options });

/** A prefix is a family and a string of bits. An origin of undefined is NONE. */
export function naiveState(vrps, { family, bits }, origin) {
  const covering = vrps.filter((vrp) => vrp.family === family && bits.startsWith(vrp.bits));
  if (covering.length === 0) return 'not-found';
  const matches = ({ maxLength, asn }) => bits.length <= maxLength && asn === origin && asn !== 0;
  return covering.some(matches) ? 'valid' : 'invalid';
}
