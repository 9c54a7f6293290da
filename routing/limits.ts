/** What a route file or a topology file may hold. Sizes count after decompression. */
export interface FileLimits {
  routes: number;
  routeFileBytes: number;
  topologyFileBytes: number;
  /** The memory that parsing takes follows the number of tags, values or rows, and not the size. */
  topologyItems: number;
}

/** A process has one set. Change it only before any file is read. */
export const fileLimits: FileLimits = {
  // The largest collectors publish about 60 million routes in 4 GB.
  routes: 100_000_000,
  routeFileBytes: 16 * 2 ** 30,
  topologyFileBytes: 32 * 2 ** 20,
  topologyItems: 1_000_000,
};
