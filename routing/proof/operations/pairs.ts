// Which chains of two configurations are compared with each other.
import { due, type Work } from '../../../base/index.js';
import { type Access, mayReadAll } from '../../../datastore/index.js';
import { Refusal } from '../../../yang/index.js';
import {
  acceptsNothing,
  attachmentOf,
  type ChainRequest,
  CONTEXTS,
  chooseChain,
  DIRECTIONS,
  type Direction,
  type Disposition,
  MODEL_NAMES,
  type ModelName,
  mentionAllChains,
  type PolicyState,
} from '../../policy/index.js';
import { type Flow, flowOf, flowsOfAnyPath, type Stage } from '../flow.js';

/** With neither policies nor contexts, all of both. */
export interface EquivalenceRequest
  extends Pick<ChainRequest, 'model' | 'defaultDisposition' | 'environment'> {
  readonly policies: readonly string[];
  /** The name that the one policy has on the new side. */
  readonly newPolicy?: string | undefined;
  readonly contexts: readonly string[];
}

export type Sides<T> = readonly [old: T, current: T];

export type SubjectReport = {
  readonly policy?: string | undefined;
  readonly model?: ModelName | undefined;
  readonly context?: string | undefined;
  readonly direction?: Direction | undefined;
  readonly 'only-in'?: 'old' | 'new' | undefined;
};

/** The flows of one version are all equivalent to those of the other, or the subject is not. */
export interface Pair {
  readonly subject: SubjectReport;
  readonly versions: readonly {
    readonly flows: Sides<Flow | undefined>;
    readonly defaultDisposition?: Disposition;
  }[];
}

function onlyIn([old, current]: Sides<unknown>): SubjectReport['only-in'] {
  return old === undefined ? 'new' : current === undefined ? 'old' : undefined;
}

export class Pairs {
  constructor(
    private readonly states: Sides<PolicyState>,
    private readonly request: EquivalenceRequest,
    private readonly access: Access,
  ) {}

  /** Throws a `Refusal` for a name that is unknown, or a chain that the caller may not read. */
  *list(): Work<Pair[]> {
    const { policies, newPolicy, contexts, model } = this.request;
    if (newPolicy !== undefined && policies.length !== 1)
      throw new Refusal({
        tag: 'invalid-value',
        message: 'A new name needs exactly one policy to compare it with.',
      });
    const isWhole = policies.length + contexts.length === 0;
    if (isWhole && !mayReadAll(this.access, () => mentionAllChains(this.states[0].root))) {
      const message = 'You may not read every policy and context, so name those that you want compared.';
      throw new Refusal({ tag: 'access-denied', message });
    }
    const pairs: Pair[] = isWhole ? yield* this.pairAllPolicies() : [];
    for (const policy of policies)
      pairs.push(
        yield* this.pairPolicies({ policy }, [
          { policies: [policy], model },
          { policies: [newPolicy ?? policy], model },
        ]),
      );
    const allContexts = this.states.flatMap(({ root }) =>
      isWhole ? Array.from(root.all(CONTEXTS), (each) => each.text('name') ?? '') : [],
    );
    for (const context of new Set([...contexts, ...allContexts]))
      for (const direction of DIRECTIONS)
        pairs.push(...(yield* this.pairContexts(context, direction, !isWhole)));
    return pairs;
  }

  /**
   * A policy is compared under both defaults, since passing a route on is neither accepting nor rejecting it. One that a
   * side lacks is compared with an empty chain.
   */
  private *pairPolicies(subject: SubjectReport, chains: Sides<ChainRequest | undefined>): Work<Pair> {
    const { states, request, access } = this;
    const versions: Pair['versions'][number][] = [];
    for (const defaultDisposition of request.defaultDisposition
      ? [request.defaultDisposition]
      : (['reject-route', 'accept-route'] as const)) {
      const choose = (side: 0 | 1): Work<Stage> =>
        chooseChain(
          states[side],
          { ...chains[side], defaultDisposition, environment: request.environment },
          access,
        );
      versions.push({ flows: [flowOf(yield* choose(0)), flowOf(yield* choose(1))], defaultDisposition });
    }
    return { subject: { ...subject, 'only-in': onlyIn(chains) }, versions };
  }

  /** A policy that only one side has is left to its users there, if it has any. */
  private *pairAllPolicies(): Work<Pair[]> {
    const { states, request } = this;
    const models = request.model ? [request.model] : MODEL_NAMES;
    const used = [yield* listUsed(states[0]), yield* listUsed(states[1])] as const;
    const names = new Set(
      states.flatMap(({ libraries }) => models.flatMap((model) => libraries[model].policies.keysArray())),
    );
    const pairs: Pair[] = [];
    for (const policy of names) {
      const [old = [], current = []] = states.map(({ libraries }) =>
        models.filter((model) => libraries[model].policies.has(policy)),
      );
      const isAmbiguous = old.length > 1 || current.length > 1;
      const matches = isAmbiguous
        ? models.map((model) => [old, current].map((own) => own.find((each) => each === model)))
        : [[old[0], current[0]]];
      for (const [a, b] of matches) {
        if (!(a && b) && used[a ? 0 : 1].has(`${a ?? b} ${policy}`)) continue;
        const chain = (model: ModelName | undefined): ChainRequest | undefined =>
          model && { policies: [policy], model };
        pairs.push(
          yield* this.pairPolicies({ policy, model: isAmbiguous ? (a ?? b) : undefined }, [
            chain(a),
            chain(b),
          ]),
        );
      }
      yield;
    }
    return pairs;
  }

  private *pairContexts(context: string, direction: Direction, isNamed: boolean): Work<Pair[]> {
    const { states, request, access } = this;
    const { defaultDisposition, environment } = request;
    const stages: (Stage | undefined)[] = [];
    for (const state of states) {
      const isThere = isNamed || state.root.entry(CONTEXTS, context);
      stages.push(
        isThere
          ? yield* chooseChain(state, { context, direction, defaultDisposition, environment }, access)
          : undefined,
      );
    }
    if (!isNamed && stages.every((stage) => !stage || acceptsNothing(stage))) return [];
    const flows = stages.map((stage) => stage && flowOf(stage)) as unknown as Sides<Flow | undefined>;
    const isSent = stages.some((stage) => stage?.environment.session?.direction === 'export');
    const [old, current] = flows.map((flow) => flow && flowsOfAnyPath(flow)[1]);
    const versions = [{ flows }, ...(isSent ? [{ flows: [old, current] as const }] : [])];
    return [{ subject: { context, direction, 'only-in': onlyIn(flows) }, versions }];
  }
}

/** The policies that are called or applied, each with its model before it. */
function* listUsed(state: PolicyState): Work<Set<string>> {
  const used = new Set<string>();
  for (const { model, policies } of Object.values(state.libraries)) {
    for (const { statements } of policies.values()) {
      for (const { call } of statements.values()) {
        if (call !== undefined) used.add(`${model} ${call}`);
        if (due()) yield;
      }
    }
  }
  for (const context of state.root.all(CONTEXTS)) {
    for (const direction of DIRECTIONS) {
      const { library, chain } = attachmentOf(state, context, direction);
      for (const policy of chain.policies) used.add(`${library.model} ${policy}`);
    }
    if (due()) yield;
  }
  return used;
}
