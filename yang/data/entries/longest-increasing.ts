interface Link<T> {
  readonly item: T;
  readonly previous: Link<T> | undefined;
}

/** A longest subsequence whose numbers increase, last item first, in O(n log n). */
export function longestIncreasing<T>(items: readonly T[], numberOf: (item: T) => number): T[] {
  const tails: Link<T>[] = [];
  for (const item of items) {
    let low = 0;
    let high = tails.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (numberOf((tails[middle] as Link<T>).item) < numberOf(item)) low = middle + 1;
      else high = middle;
    }
    tails[low] = { item, previous: tails[low - 1] };
  }
  const longest: T[] = [];
  for (let link = tails.at(-1); link; link = link.previous) longest.push(link.item);
  return longest;
}
