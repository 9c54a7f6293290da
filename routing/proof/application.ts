// The operations `search` and `equivalent` of signalbox-proof.
import { type Application, chosenSnapshot, type RpcContext } from '../../datastore/index.js';
import {
  addressBits,
  type Cursor,
  type JsonObject,
  type ParentSchema,
  Refusal,
  rootOf,
  toJson,
} from '../../yang/index.js';
import {
  asRefusal,
  checkIdentities,
  type Disposition,
  dispositionOf,
  environmentOf,
  type ModelName,
  type PolicyState,
  type PrefixRange,
  readChainRequest,
} from '../policy/index.js';
import {
  type Attributes,
  attributesOf,
  givenAttributesFromJson,
  parseRoutePrefix,
  type RpkiState,
} from '../routes/index.js';
import { encodeReport, type ProofLimits } from '../shared/index.js';
import { checkEquivalence, describeEquivalence } from './operations/equivalent.js';
import { describeSearch, search } from './operations/search.js';
import { Prover } from './prover.js';

/** Throws a SyntaxError. */
export function parseRange(text: string, isOrLonger: boolean): PrefixRange {
  const prefix = parseRoutePrefix(text);
  return { prefix, lower: prefix.length, upper: isOrLonger ? addressBits(prefix.family) : prefix.length };
}

function readFixed(input: Cursor): Partial<Attributes> {
  const container = input.get('attributes');
  try {
    const fixed = givenAttributesFromJson(
      container ? toJson(container.schema as ParentSchema, container.node) : {},
    );
    checkIdentities(rootOf(input.schema), attributesOf(fixed));
    const rpki = input.text('rpki-state') as RpkiState | undefined;
    return rpki ? { ...fixed, rpki } : fixed;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Refusal({ tag: 'invalid-value', path: container?.path(), message: error.message });
  }
}

export function createProofApplication(
  policy: Application<PolicyState>,
  limits?: ProofLimits,
): Application<void> {
  async function runSearch(input: Cursor, context: RpcContext): Promise<JsonObject> {
    const { job, access } = context;
    const state = (await chosenSnapshot(input, context)).stateOf(policy);
    const result = input.text('result') as Disposition;
    const ranges = (leaf: string): PrefixRange[] =>
      input.values(leaf).map((each) => parseRange(String(each), leaf === 'within'));
    const within = [...ranges('within'), ...ranges('prefix')];
    const request = {
      ...readChainRequest(input),
      from: input.text('from'),
      result,
      within,
      fixed: readFixed(input),
    };
    const report = await search(state, request, new Prover({ limits, job }), access);
    return job.run(encodeReport(report, () => describeSearch(report, result)));
  }

  async function runEquivalent(input: Cursor, context: RpcContext): Promise<JsonObject> {
    const { job, access, running } = context;
    const [old, current] = [input.text('old'), input.text('new')].map(
      (datastore) => datastore === 'candidate',
    );
    const candidate = old || current ? await context.candidate() : running;
    const states = [
      (old ? candidate : running).stateOf(policy),
      (current ? candidate : running).stateOf(policy),
    ] as const;
    const request = {
      policies: input.values('policy').map(String),
      newPolicy: input.text('new-policy'),
      contexts: input.values('context').map(String),
      model: input.text('model') as ModelName | undefined,
      defaultDisposition: dispositionOf(input.text('default-policy')),
      environment: environmentOf(input),
    };
    const report = await checkEquivalence(states, request, new Prover({ limits, job }), access);
    return job.run(encodeReport(report, describeEquivalence));
  }

  const refusing =
    (run: typeof runSearch): typeof runSearch =>
    (input, context) =>
      run(input, context).catch((error: unknown) => Promise.reject(asRefusal(error)));
  return {
    name: 'proof',
    modules: [{ name: 'signalbox-proof' }],
    *prepare() {},
    rpcs: [
      { name: 'signalbox-proof:search', run: refusing(runSearch) },
      { name: 'signalbox-proof:equivalent', run: refusing(runEquivalent) },
    ],
  };
}
