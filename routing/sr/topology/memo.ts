/** Remembers computed values, and forgets the oldest beyond its capacity. */
export class Memo<Key, Value> {
  private readonly values = new Map<Key, Value>();

  constructor(private readonly capacity = Infinity) {}

  peek(key: Key): Value | undefined {
    return this.values.get(key);
  }

  get(key: Key, compute: () => Value): Value {
    const known = this.values.get(key);
    if (known !== undefined) return known;
    const value = compute();
    if (this.values.size >= this.capacity) this.values.delete(this.values.keys().next().value as Key);
    this.values.set(key, value);
    return value;
  }
}
