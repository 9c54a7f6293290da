/** What a route file or a topology file may hold. Sizes count after decompression. */
export interface FileLimits {
  readonly routes: number;
  readonly routeFileBytes: number;
  readonly topologyFileBytes: number;
  /** The memory that parsing takes follows the number of tags, values or rows, and not the size. */
  readonly topologyItems: number;
}

export const DEFAULT_FILE_LIMITS: FileLimits = {
  // The largest collectors publish about 60 million routes in 4 GB.
  routes: 100_000_000,
  routeFileBytes: 16 * 2 ** 30,
  topologyFileBytes: 32 * 2 ** 20,
  topologyItems: 1_000_000,
};

/** What the proofs for one request may take. */
export interface ProofLimits {
  readonly proofMs: number;
  readonly proofBytes: number;
}

export const DEFAULT_PROOF_LIMITS: ProofLimits = { proofMs: 30_000, proofBytes: 512 * 2 ** 20 };
