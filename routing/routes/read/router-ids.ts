/** What a collector writes for a peer whose session never came up. */
const UNKNOWN = '0.0.0.0';

/** The BGP identifiers that a file gives for its neighbours. */
export class RouterIds {
  /** Undefined marks an address with two identifiers, since a route does not tell which router sent it. */
  private readonly byAddress = new Map<string, string | undefined>();

  note(neighbor: string, routerId: string): void {
    if (routerId === UNKNOWN) return;
    const isOther = this.byAddress.has(neighbor) && this.byAddress.get(neighbor) !== routerId;
    this.byAddress.set(neighbor, isOther ? undefined : routerId);
  }

  get known(): Map<string, string> {
    const known = new Map<string, string>();
    for (const [neighbor, routerId] of this.byAddress) if (routerId) known.set(neighbor, routerId);
    return known;
  }
}
