// RFC 8341 §3.4.5, steps 6 to 13, for one user and one access operation.
import { mirroredBy, originalsOf } from '../../datastore/index.js';
import type { DataSchema, InstancePath, NodeSchema, PathStep, Schema } from '../../yang/index.js';
import { descendantsOf, hasExtension, lineageOf, valueText } from '../../yang/index.js';
import { type KeyTest, USER } from './rule-path.js';
import { type AccessOperation, type AccessRule, NACM_MODULE } from './rules.js';

interface DataRule {
  readonly index: number;
  readonly module: string | undefined;
  /** It covers this node and those below it; undefined, every node. */
  readonly node: NodeSchema | undefined;
  readonly tests: readonly KeyTest[];
  readonly permit: boolean;
}

/** Whether a rule's keys are those of the instances in question: of all, of some, or of none. */
type Fit = 'all' | 'some' | 'none';

/** What can be known of a schema node before there is an instance. */
interface NodePlan {
  /** The rules that cover it, in order. */
  readonly rules: readonly DataRule[];
  readonly fallback: boolean;
  /** The plans of the nodes that it repeats, which must be readable too. */
  readonly originals: readonly NodePlan[];
  /** The rules with keys that bear on it or on something below it. */
  readonly keyed: readonly DataRule[];
  /** The verdicts on its subtree, by how those rules fit. */
  readonly subtree: Map<string, boolean>;
}

function isWithin(node: NodeSchema, top: NodeSchema | undefined): boolean {
  return node === top || (node.parent ? isWithin(node.parent, top) : top === undefined);
}

/** The statements that define a node below its parent. */
function definitionsOf(node: PathStep['schema']): readonly Pick<DataSchema, 'extensions'>[] {
  if (node.kind === 'input') return node.parent.operations.filter(({ input }) => input === node);
  return [node, ...('cases' in node ? node.cases.flatMap((own) => [own, own.choice]) : [])];
}

/** Whether the node, or a definition around it, bears one of the NACM extensions. */
export function isMarked(node: NodeSchema, extension: 'default-deny-all' | 'default-deny-write'): boolean {
  return lineageOf(node)
    .flatMap(definitionsOf)
    .some((definition) => hasExtension(definition, NACM_MODULE, extension));
}

/** The first rule that fits decides. One that fits only some instances can deny, but not permit. */
function decideByOwnRules({ rules, fallback }: NodePlan, fitOf: (rule: DataRule) => Fit): boolean {
  for (const rule of rules) {
    const fit = fitOf(rule);
    if (fit === 'all' || (fit === 'some' && !rule.permit)) return rule.permit;
  }
  return fallback;
}

function decide(plan: NodePlan, fitOf: (rule: DataRule) => Fit): boolean {
  return (
    decideByOwnRules(plan, fitOf) && plan.originals.every((original) => decideByOwnRules(original, fitOf))
  );
}

export class DataRules {
  private readonly rules: readonly DataRule[];
  private readonly plans = new Map<NodeSchema, NodePlan>();

  constructor(
    private readonly schema: Schema,
    private readonly user: string,
    private readonly operation: AccessOperation,
    rules: readonly AccessRule[],
    private readonly permitByDefault: boolean,
  ) {
    this.rules = rules.flatMap(({ module, target, operations, permit }, index) => {
      if (!operations.includes(operation)) return [];
      if (target.kind === 'data') return { index, module, node: target.node, tests: target.tests, permit };
      return target.kind === 'anything' ? { index, module, node: undefined, tests: [], permit } : [];
    });
  }

  permits(path: InstancePath): boolean {
    const node = path.at(-1)?.schema;
    return !node || decide(this.planOf(node), (rule) => this.fit(rule, path));
  }

  /** Judged on the schema, once for each way in which the rules' keys can fit, so it never looks at data. */
  permitsSubtree(path: InstancePath): boolean {
    const top = path.at(-1)?.schema ?? this.schema;
    const { keyed, subtree } = this.planOf(top);
    const fitOf = (rule: DataRule): Fit => this.fit(rule, path);
    let signature = '';
    for (const rule of keyed) {
      const fit = fitOf(rule);
      if (fit !== 'none') signature += `${rule.index}${fit}`;
    }
    let verdict = subtree.get(signature);
    if (verdict === undefined) {
      const below = [...descendantsOf(top)].filter(({ config }) => config || this.operation === 'read');
      verdict = this.permits(path) && below.every((node) => decide(this.planOf(node), fitOf));
      subtree.set(signature, verdict);
    }
    return verdict;
  }

  private fit({ tests }: DataRule, path: InstancePath): Fit {
    let fit: Fit = 'all';
    for (const { step, key, value } of tests) {
      const actual = path[step]?.keys?.[key];
      if (actual === undefined) fit = 'some';
      else if (value === USER ? valueText(actual) !== this.user : actual !== value) return 'none';
    }
    return fit;
  }

  private planOf(node: NodeSchema): NodePlan {
    let plan = this.plans.get(node);
    if (!plan) {
      const module = node.kind === 'root' ? undefined : node.module.name;
      const originals = this.operation === 'read' && 'slot' in node ? originalsOf(node) : [];
      // A `state` container has no original of its own, but the rules for `config` bear on what lies below it.
      const config = 'slot' in node ? mirroredBy(node) : undefined;
      const related = [node, ...originals, ...(config ? [config] : [])];
      plan = {
        rules: this.rules.filter((rule) => (rule.module ?? module) === module && isWithin(node, rule.node)),
        fallback: this.permitByDefault && !this.isDeniedByDefault(node),
        originals: originals.map((original) => this.planOf(original)),
        keyed: this.rules.filter(
          ({ node: covered, tests }) =>
            covered &&
            tests.length > 0 &&
            related.some((each) => isWithin(each, covered) || isWithin(covered, each)),
        ),
        subtree: new Map(),
      };
      this.plans.set(node, plan);
    }
    return plan;
  }

  private isDeniedByDefault(node: NodeSchema): boolean {
    const writes = this.operation !== 'read' && this.operation !== 'exec';
    return isMarked(node, 'default-deny-all') || (writes && isMarked(node, 'default-deny-write'));
  }
}
