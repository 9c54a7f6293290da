/** A module to implement. */
export interface ModuleRequest {
  readonly name: string;
  readonly revision?: string | undefined;
  /** The features to enable; by default, all. */
  readonly features?: readonly string[];
  /**
   * Implement it only beside these modules, each `NAME` or `NAME@REVISION`. Deviations and augments
   * are written for one revision, and the user may have chosen another.
   */
  readonly onlyWith?: readonly string[];
}

/** From `NAME` or `NAME@REVISION`. The name of a file is neither. */
export function parseModuleRequest(text: string): ModuleRequest | undefined {
  const [, name, revision] = /^([A-Za-z_][\w.-]*)(?:@(\d{4}-\d\d-\d\d))?$/.exec(text) ?? [];
  return name && !name.endsWith('.yang') ? { name, revision } : undefined;
}
