// Which modules are implemented, and with which features.
import type { ModuleRequest } from '../../schema/request.js';
import type { ErrorLog } from '../errors.js';
import type { FeatureChoice } from './features.js';
import { type Library, modulesNamedIn, type ParsedModule, topLevel } from './library.js';

/** One request per name: a later one picks the revision and adds its features. */
export function mergeRequests(requests: readonly ModuleRequest[]): Map<string, ModuleRequest> {
  const merged = new Map<string, ModuleRequest>();
  for (const request of requests) {
    const { name, revision, features, onlyWith } = request;
    const earlier = merged.get(name) ?? request;
    merged.set(name, {
      name,
      revision: revision ?? earlier.revision,
      features: features ? [...(earlier.features ?? []), ...features] : earlier.features,
      onlyWith: earlier.onlyWith && onlyWith,
    });
  }
  return merged;
}

export class Selection {
  /** By name, in the order in which their nodes appear at the top level. */
  readonly implemented = new Map<string, ParsedModule>();
  private readonly waiting: Set<ModuleRequest>;

  constructor(
    private readonly requests: ReadonlyMap<string, ModuleRequest>,
    private readonly library: Library,
    private readonly log: ErrorLog,
  ) {
    this.waiting = new Set(requests.values());
  }

  readonly featureChoice: FeatureChoice = (module, feature) => {
    // The YANG library has no way to announce a feature of a module that is only imported (RFC 8525).
    if (!this.implemented.has(module.name)) return 'off';
    const named = this.requests.get(module.name)?.features;
    if (!named) return 'default';
    return named.includes(feature) ? 'named' : 'off';
  };

  /** Implements these, every request whose conditions are met, and what they augment or deviate. */
  extend(modules: Iterable<ParsedModule>): void {
    for (const module of modules) this.add(module);
    let count: number;
    do {
      count = this.implemented.size;
      for (const request of this.waiting) if (this.isDue(request)) this.grant(request);
      for (const module of this.implemented.values()) this.addTargetsOf(module);
    } while (this.implemented.size > count);
  }

  private isDue({ onlyWith = [] }: ModuleRequest): boolean {
    return onlyWith.every((condition) => {
      const [name = '', revision] = condition.split('@');
      const module = this.implemented.get(name);
      return module !== undefined && (revision === undefined || revision === module.file.revision);
    });
  }

  private grant(request: ModuleRequest): void {
    this.waiting.delete(request);
    const module = this.library.load(request.name);
    if (!module) return;
    this.add(module);
    const defined = topLevel(module, 'feature').map(({ argument }) => argument);
    for (const feature of request.features ?? []) {
      if (!defined.includes(feature))
        this.log.report(undefined, `The module ${module.name} has no feature "${feature}".`);
    }
  }

  /** RFC 7950 §5.6.5. */
  private addTargetsOf(module: ParsedModule): void {
    for (const statement of [...topLevel(module, 'augment'), ...topLevel(module, 'deviation')]) {
      for (const target of modulesNamedIn(statement.argument, this.library.unitOf(statement)))
        this.add(target);
    }
  }

  private add(module: ParsedModule): void {
    if (!this.implemented.has(module.name)) this.implemented.set(module.name, module);
  }
}
