// What each path of a STREAM subscription sends, and when (§3.5.1.5.2).
import { compare, type PatchEdit, type Trigger, type Update } from '../../../datastore/index.js';
import type { Data, DataSchema, InstancePath, Node } from '../../../yang/index.js';
import { buildNode, dataOf, pathOfSchema, Refusal } from '../../../yang/index.js';
import type { Call } from '../call.js';
import { type Subscription, SubscriptionMode } from '../generated/gnmi_pb.js';
import { Selection } from '../messages/selection.js';
import { invalid } from '../messages/status.js';

export interface Report {
  readonly time: number;
  readonly content: Data | readonly PatchEdit[];
}

export interface Feed {
  readonly selection: Selection;
  /** The first one is the present state, and is part of the initial sync if `syncs`. */
  readonly reports: AsyncIterator<Report>;
  readonly syncs: boolean;
}

const LEAST_INTERVAL_MS = 100;

/** For what TARGET_DEFINED has to sample. */
const DEFAULT_INTERVAL_MS = 10_000;

/** In milliseconds. Undefined for 0. */
function intervalOf(name: string, nanoseconds: bigint): number | undefined {
  const ms = Number(nanoseconds) / 1e6;
  if (ms === 0 || ms >= LEAST_INTERVAL_MS) return ms || undefined;
  throw invalid(`The ${name} of ${nanoseconds} ns is under the least, which is ${LEAST_INTERVAL_MS} ms.`);
}

async function* reportsOf(updates: AsyncIterable<Update>): AsyncGenerator<Report> {
  for await (const update of updates)
    yield { time: update.time, content: update.kind === 'full' ? update.data : update.edits };
}

/** Each sample after the first gives only what differs from the one before. */
async function* withoutRepeats(
  { service: { schema }, job }: Call,
  samples: AsyncIterable<Report>,
): AsyncGenerator<Report> {
  let before: Node | undefined;
  for await (const { time, content } of samples) {
    const after = await job.run(buildNode(content as Data));
    yield { time, content: before ? await job.run(compare(schema, before, after)) : dataOf(schema, after) };
    before = after;
  }
}

/** The paths of the state within a selection that changes without notice. */
function volatileWithin({ filtered }: Selection, volatile: readonly DataSchema[]): InstancePath[] {
  return volatile
    .map(pathOfSchema)
    .flatMap((line) =>
      filtered
        .filter((path) =>
          path.every(({ schema }, index) => index >= line.length || line[index]?.schema === schema),
        )
        .map((path) => [...path, ...line.slice(path.length)]),
    );
}

export async function openFeeds(
  call: Call,
  selection: Selection,
  subscription: Subscription,
): Promise<Feed[]> {
  const { service, who, signal } = call;
  const { mode, suppressRedundant } = subscription;
  const sampleMs = intervalOf('sample_interval', subscription.sampleInterval);
  const heartbeatMs = intervalOf('heartbeat_interval', subscription.heartbeatInterval);
  const watch = async ({ request }: Selection, trigger: Trigger): Promise<AsyncGenerator<Report>> =>
    reportsOf(await service.watch(who, { ...request, datastore: 'operational', trigger }, signal));
  const sample = async (sampled: Selection, periodMs: number, syncs: boolean): Promise<Feed> => {
    const samples = await watch(sampled, { kind: 'periodic', periodMs });
    return {
      selection: sampled,
      reports: suppressRedundant ? withoutRepeats(call, samples) : samples,
      syncs,
    };
  };

  const feeds: Feed[] = [];
  if (mode === SubscriptionMode.SAMPLE)
    feeds.push(await sample(selection, sampleMs ?? LEAST_INTERVAL_MS, true));
  else if (mode === SubscriptionMode.ON_CHANGE)
    feeds.push({ selection, reports: await watch(selection, { kind: 'on-change' }), syncs: true });
  else if (mode === SubscriptionMode.TARGET_DEFINED) {
    const changes = await watch(selection, { kind: 'on-change' }).catch((error: unknown) => {
      if (!(error instanceof Refusal) || !error.errors[0]?.appTag?.endsWith('on-change-unsupported'))
        throw error;
    });
    if (changes) feeds.push({ selection, reports: changes, syncs: true });
    const volatile = volatileWithin(selection, service.volatileNodes());
    const sampled = changes ? new Selection(selection.terms, selection.target, volatile) : selection;
    if (!changes || volatile.length > 0)
      feeds.push(await sample(sampled, sampleMs ?? DEFAULT_INTERVAL_MS, !changes));
  } else throw invalid(`There is no subscription mode ${mode}.`);

  const repeatsAll =
    mode === SubscriptionMode.SAMPLE && !suppressRedundant && (sampleMs ?? 0) <= (heartbeatMs ?? 0);
  if (heartbeatMs && !repeatsAll)
    feeds.push({
      selection,
      reports: await watch(selection, { kind: 'periodic', periodMs: heartbeatMs }),
      syncs: false,
    });
  return feeds;
}
