/** The next value of a counter32. */
export function incremented(count: number): number {
  return (count + 1) % 2 ** 32;
}
