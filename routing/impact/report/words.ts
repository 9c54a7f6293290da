// Phrases that reports and refusals share.

import type { JsonObject } from '../../../yang/index.js';
import type { SrPolicyName } from './model.js';

/** Stands between an interlock and its objection. */
export const REFUSES = ' refuses the change: ';

/** Never cut short, since a report must tell two long names apart. */
export function quoted(name: string): string {
  return JSON.stringify(name);
}

/** To the nearest hundredth, but a share that is more than `above` percent never reads as that. */
export function percent(part: number, whole: number, above = 0): string {
  const hundredths = (10_000 * part) / whole;
  const bound = Math.round(100 * above);
  return `${Math.max(Math.round(hundredths), hundredths > bound ? bound + 1 : 0) / 100}%`;
}

export function describeRoute({ prefix, neighbor, 'as-path': asPath }: JsonObject): string {
  return `${prefix}${neighbor ? ` from ${neighbor}` : ''}${asPath ? ` (AS path ${asPath})` : ''}`;
}

export function describeSrPolicy({ color, endpoint, name }: SrPolicyName): string {
  const id = `color ${color} to ${endpoint}`;
  return name === undefined ? `SR policy of ${id}` : `SR policy ${quoted(name)} (${id})`;
}
