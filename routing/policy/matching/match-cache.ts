/** Something that remembers results only to be faster. */
export interface Forgetful {
  forget(): void;
}

/** Bounds, in bytes, all that a library's matchers remember. When it is full, they all start again. */
export class MatchCache {
  private bytes = 0;
  /** Weak, so that the matchers of a deleted set are not kept. */
  private holders: WeakRef<Forgetful>[] = [];
  private enlisted = new WeakSet<Forgetful>();

  constructor(private readonly mostBytes = 32 * 2 ** 20) {}

  /** To be called before the holder remembers that much more. It may be made to forget first. */
  reserve(holder: Forgetful, bytes: number): void {
    if (this.bytes + bytes > this.mostBytes) this.empty();
    this.bytes += bytes;
    if (this.enlisted.has(holder)) return;
    this.enlisted.add(holder);
    this.holders.push(new WeakRef(holder));
  }

  private empty(): void {
    for (const holder of this.holders) holder.deref()?.forget();
    this.bytes = 0;
    this.holders = [];
    this.enlisted = new WeakSet();
  }
}
