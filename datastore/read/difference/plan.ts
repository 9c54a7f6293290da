// What the schema tells of the changes that can show in one request's result.

import { addTo, due, type Work } from '../../../base/index.js';
import type {
  Cursor,
  DataSchema,
  Expression,
  NodeSchema,
  Schema,
  Step,
  View,
  XPath,
} from '../../../yang/index.js';
import {
  canBeImplicit,
  depthOf,
  descendantsOf,
  finish,
  isNonPresence,
  lineageOf,
  pathOfSchema,
  rootOf,
} from '../../../yang/index.js';
import { mirroredBy, mirroredNode } from '../mirror.js';
import type { ReadRequest, ReadSource } from '../request.js';
import { reachOfRead, type Selection, selectionOf, surveyFilter } from '../selection.js';
import type { Pattern } from '../subtree-pattern.js';
import { Marks } from './marks.js';
import {
  type FilterScope,
  NO_SCOPE,
  type PathRest,
  relativePath,
  splitIntoPaths,
  startSubtreeScope,
  XPathScope,
} from './scope.js';

/** What an expression reads. */
interface Reads {
  /** With their ancestors. */
  readonly nodes: Set<NodeSchema>;
  /** The depth of the highest node that it gets to. */
  anchorDepth: number;
}

/** Within an instance of the node that it is anchored at, a change of what it reads may show at its marks. */
export interface Dependency {
  readonly reads: ReadonlySet<NodeSchema>;
  readonly marks: Marks;
}

/** A condition of the filter, which decides on the instances of `context`. */
export interface FilterTest {
  readonly context: NodeSchema;
  readonly reads: Iterable<NodeSchema>;
}

function addWithAncestors(nodes: Set<NodeSchema>, added: Iterable<NodeSchema>): void {
  for (const start of added)
    for (let node: NodeSchema | undefined = start; node && !nodes.has(node); node = node.parent)
      nodes.add(node);
}

/** An expression that, from a node's parent, reads all of the node. */
function readingAll(xpath: XPath, { module, name }: DataSchema): XPath {
  const step: Step = { axis: 'child', test: { kind: 'name', module: module.name, name }, predicates: [] };
  const root: Expression = { kind: 'call', name: 'string', args: [relativePath(xpath, [step]).root] };
  return { ...xpath, root };
}

/** Besides what is named, that is what keeps a container from being void, and what a `state` container mirrors. */
function* findReads(xpath: XPath, context: NodeSchema): Work<Reads> {
  const reads: Reads = { nodes: new Set(), anchorDepth: depthOf(context) };
  const wholes = new Set<DataSchema>();
  const include = function* (expression: XPath, start: NodeSchema): Work {
    const { nodes, ends, anchorDepth, unbounded } = yield* surveyFilter(expression, start);
    addWithAncestors(reads.nodes, unbounded ? descendantsOf(rootOf(context)) : nodes);
    reads.anchorDepth = Math.min(reads.anchorDepth, anchorDepth);
    for (const end of ends) if ('slot' in end && isNonPresence(end)) wholes.add(end);
    for (const node of reads.nodes) {
      const config = 'slot' in node && mirroredBy(node);
      if (config) wholes.add(config);
    }
  };
  yield* include(xpath, context);
  for (const whole of wholes) yield* include(readingAll(xpath, whole), whole.parent);
  return reads;
}

export class Plan {
  /** The nodes that the request may report or test. */
  readonly reach = new Set<NodeSchema>();
  /** Those, and the nodes whose change can show in them. */
  readonly related = new Set<NodeSchema>();
  /** By anchor. */
  readonly dependencies = new Map<NodeSchema, Dependency[]>();
  /** For each `state` container in reach, what it mirrors. */
  readonly mirrors = new Map<DataSchema, { readonly config: DataSchema; readonly marks: Marks }>();
  readonly tests: FilterTest[] = [];
  /** Of an XPath filter that can be followed from the top down. */
  private paths: readonly PathRest[] | undefined;

  private constructor(
    readonly source: Pick<ReadSource, 'schema' | 'view'>,
    private readonly request: ReadRequest,
    readonly selection: Selection,
  ) {}

  static *make({ schema, view }: ReadSource, request: ReadRequest): Work<Plan> {
    const plan = new Plan({ schema, view }, request, yield* selectionOf(schema, request));
    const { filter, withDefaults } = request;
    yield* plan.findReach(schema);
    if (filter?.kind === 'xpath') yield* plan.studyXPath(schema, filter.xpath);
    else yield* plan.studyPatterns();
    if (view !== 'configuration') plan.findMirrors();
    if (view !== 'configuration' || withDefaults?.startsWith('report-all')) yield* plan.studyDefaults();
    addWithAncestors(plan.related, plan.reach);
    return plan;
  }

  /** Undefined for a filter that can only be applied to a whole datastore. */
  startScope(root: Cursor, view: View): Work<FilterScope | undefined> {
    const { patterns } = this.selection;
    if (patterns) return startSubtreeScope(root, patterns, view);
    if (!this.request.filter) return finish({ ...NO_SCOPE, selects: true });
    return finish(this.paths && new XPathScope(view, this.paths));
  }

  private *findReach(schema: Schema): Work {
    const { selection, request } = this;
    addWithAncestors(this.reach, yield* reachOfRead(schema, selection, request));
    if (request.config !== true) return;
    // That reach has only what the filter tests.
    const selected = yield* reachOfRead(schema, selection, { maxDepth: request.maxDepth });
    addWithAncestors(
      this.reach,
      [...selected].filter((node) => 'config' in node && node.config),
    );
  }

  /** A content match looks only at a child, so the walk gets to each one that may have changed. */
  private *studyPatterns(): Work {
    const open: Pattern[] = [...(this.selection.patterns ?? [])];
    for (let pattern = open.pop(); pattern; pattern = open.pop()) {
      const reads = pattern.conditions.flat().map(({ schema }) => schema);
      if (reads.length > 0) this.tests.push({ context: pattern.schema, reads });
      for (const child of pattern.children) open.push(child);
      if (due()) yield;
    }
  }

  private *studyXPath(schema: Schema, xpath: XPath): Work {
    const { nodes, unbounded } = yield* surveyFilter(xpath, schema);
    this.paths = unbounded ? undefined : splitIntoPaths(xpath);
    if (!this.paths) {
      this.tests.push({ context: schema, reads: nodes });
      return addWithAncestors(this.related, (yield* findReads(xpath, schema)).nodes);
    }
    for (const path of this.paths) {
      const steps: Step[] = [];
      for (let rest: PathRest | undefined = path; rest; rest = rest.next) {
        steps.push({ ...rest.step, predicates: [] });
        if (!rest.test) continue;
        for (const context of (yield* surveyFilter(relativePath(xpath, [...steps]), schema)).results) {
          const reads = yield* findReads(rest.test, context);
          this.tests.push({ context, reads: reads.nodes });
          this.depend(context, reads);
        }
      }
    }
  }

  private findMirrors(): void {
    for (const state of this.reach) {
      const config = 'slot' in state && mirroredBy(state);
      if (!config || !('slot' in state)) continue;
      const marks = new Marks();
      for (const node of descendantsOf(state)) {
        if (mirroredNode(node))
          marks.add(pathOfSchema(node).slice(depthOf(state))).isWhole = node.kind !== 'container';
      }
      this.mirrors.set(state, { config, marks });
      addWithAncestors(this.reach, [config, ...descendantsOf(config)]);
    }
  }

  /** A default is in use only if its case is (RFC 7950 §7.9.3) and its conditions hold (§7.6.1). */
  private *studyDefaults(): Work {
    for (const node of this.reach) {
      if (!('slot' in node) || !canBeImplicit(node)) continue;
      const rivals = node.cases.flatMap(({ choice }) => choice.cases.flatMap(({ children }) => children));
      for (const rival of rivals) addWithAncestors(this.related, [rival, ...descendantsOf(rival)]);
      for (const { xpath, context } of node.whens)
        this.depend(node, yield* findReads(xpath, context === 'self' ? node : node.parent));
      if (due()) yield;
    }
  }

  /** What reads nothing outside its target needs no marks, since a change within the target leads the walk there. */
  private depend(target: NodeSchema, { nodes, anchorDepth }: Reads): void {
    addWithAncestors(this.related, nodes);
    if (anchorDepth >= depthOf(target)) return;
    const marks = new Marks();
    marks.add(pathOfSchema(target).slice(anchorDepth));
    addTo(this.dependencies, lineageOf(target)[anchorDepth - 1] ?? rootOf(target), { reads: nodes, marks });
  }
}

/** A watcher gives the same request after each change. */
const plans = new WeakMap<ReadRequest, Plan>();

export function* findPlan(source: ReadSource, request: ReadRequest): Work<Plan> {
  const known = plans.get(request);
  if (known?.source.schema === source.schema && known.source.view === source.view) return known;
  const plan = yield* Plan.make(source, request);
  plans.set(request, plan);
  return plan;
}
