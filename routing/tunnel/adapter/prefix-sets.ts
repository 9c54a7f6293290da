import type { Cursor } from '../../../yang/data/cursor.js';
import { PREFIX_SET } from './places.js';

/** RFC 9067 keys a set by name and mode, and its 2018 draft by name alone. */
export function prefixSetsNamed(root: Cursor, name: string): Cursor[] {
  return ['ipv4', 'ipv6'].flatMap((mode) => root.entry(PREFIX_SET, name, mode) ?? []);
}
