// VRPs made from real routes. Plain JavaScript, since the benchmark runs it without a compiler.
import { addressBits, formatPrefix, withoutHostBits } from '../../../build/yang/types/addresses.js';

/** Gives a function that returns a whole number below its argument. It is Park and Miller's generator. */
export function seededNumbers(seed) {
  let state = seed;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return Math.floor((state / 2147483647) * limit);
  };
}

/**
 * Entries of a VRP file. Three in five of the longer prefixes get some: for the prefix or a shorter one,
 * with a maximum length that allows the route or just does not, and for its last AS, another or AS 0.
 */
export function seededVrps(table, below) {
  const vrps = [];
  for (let index = 0; index < table.size; index++) {
    if (table.prefixIds[index] === table.prefixIds[index - 1]) continue;
    const { prefix, attributes } = table.routeAt(index);
    const last = attributes.asPath.at(-1) ?? 0;
    const origin = last.members?.at(-1) ?? last;
    // VRPs for the shortest prefixes would leave hardly a route not-found.
    if (prefix.length < (prefix.family === 4 ? 14 : 28)) continue;
    for (let count = [0, 0, 1, 1, 2][below(5)]; count > 0; count--) {
      const length = prefix.length - [0, 0, 0, 0, 1, 2][below(6)];
      const maxLength = [length, prefix.length, prefix.length, addressBits(prefix.family)][below(4)];
      const asn = [origin, origin, origin, origin, 64496 + below(16), 0][below(6)];
      vrps.push({ asn, prefix: formatPrefix(withoutHostBits({ ...prefix, length })), maxLength });
    }
  }
  return vrps;
}
