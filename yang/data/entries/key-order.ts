import { compareValues, type Value } from '../../value.js';
import type { Key } from '../node.js';

export type KeyOrder = (a: Key, b: Key) => number;

const orders: KeyOrder[] = [];

/** Orders by the first `count` slots. A shorter key comes before all that start with it. */
export function keyOrder(count: number): KeyOrder {
  orders[count] ??= (a, b) => {
    for (let i = 0; i < count; i++) {
      const x = a[i] as Value | undefined;
      const y = b[i] as Value | undefined;
      if (x === y) continue;
      if (x === undefined) return -1;
      // Most keys are strings, and `compareValues` would test them for equality again.
      if (typeof x === 'string' && typeof y === 'string') return x < y ? -1 : 1;
      return y === undefined ? 1 : compareValues(x, y);
    }
    return 0;
  };
  return orders[count];
}

export function startsWith(key: Key, leading: readonly Value[]): boolean {
  return leading.every((value, index) => key[index] === value);
}

/** Equal for two keys exactly when their first `count` slots are. */
export function keyText(key: Key, count: number): string {
  return JSON.stringify(key.slice(0, count));
}
