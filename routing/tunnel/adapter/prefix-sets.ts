import type { Cursor, Prefix } from '../../../yang/index.js';
import { PREFIX_SET } from './places.js';

/** The set that can hold this family. RFC 9067 keys a set by name and mode, and its 2018 draft by name alone. */
export function prefixSetNamed(root: Cursor, name: string, family: Prefix['family']): Cursor | undefined {
  const set = root.entry(PREFIX_SET, name, `ipv${family}`);
  return set?.text('mode') === (family === 4 ? 'ipv6' : 'ipv4') ? undefined : set;
}
