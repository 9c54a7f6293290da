import type { Prefix } from '../../yang/index.js';
import type { RpkiState } from '../routes/index.js';
import type { Vrp, VrpIndex } from './vrp-index.js';

/** The validated ROA payloads of one file. They never change. */
export class Vrps {
  /** A VRP that the file repeats counts once. */
  readonly size: number;

  constructor(
    private readonly ipv4: VrpIndex,
    private readonly ipv6: VrpIndex,
    /** When the validator wrote the file, if it says. */
    readonly generatedAt: Date | undefined,
    /** What the file holds that may be unexpected, in whole sentences. */
    readonly warning: string | undefined,
  ) {
    this.size = ipv4.size + ipv6.size;
  }

  /** The VRPs whose prefix covers this one or lies within it. */
  around(prefix: Prefix): Iterable<Vrp> {
    return (prefix.family === 4 ? this.ipv4 : this.ipv6).around(prefix);
  }

  /** RFC 6811 §2. An `originAs` of undefined is the RFC's NONE, which no VRP matches. */
  stateOf(prefix: Prefix, originAs: number | undefined): RpkiState {
    return (prefix.family === 4 ? this.ipv4 : this.ipv6).stateOf(prefix, originAs);
  }
}
