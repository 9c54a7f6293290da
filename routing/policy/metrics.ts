// What monitoring is told of contexts, RIBs, route tables and VRPs. Only results that are there already are read.

import type { Gauge, Sample } from '../../datastore/index.js';
import { RIBS } from './adapter/modules.js';
import { attachmentsOf } from './contexts/attachments.js';
import type { Totals } from './contexts/count.js';
import type { CountedState, Counter } from './contexts/counter.js';
import type { Failed, Loaded, LoadedTable, LoadedVrps } from './contexts/directory.js';
import { EvaluationError } from './engine/errors.js';
import type { BuiltRib } from './ribs/rib.js';

const STATUSES = ['ready', 'pending', 'failed'] as const;

/** One thing that is worked out in the background, with the values of its labels. */
type Subject<Result> = readonly [result: Result | 'pending' | 'failed', ...labels: string[]];

interface Measure<Result> {
  readonly name: string;
  readonly help: string;
  /** Beyond those of the subject. */
  readonly labels?: readonly string[];
  read(result: Result): readonly Sample[];
}

/** A status for every subject, and the measures of those that are ready. */
function createGauges<Result extends object>(
  {
    name,
    noun,
    labels,
  }: { readonly name: string; readonly noun: string; readonly labels: readonly string[] },
  list: (state: CountedState) => Iterable<Subject<Result>>,
  measures: readonly Measure<Result>[],
): Gauge<CountedState>[] {
  const status: Gauge<CountedState> = {
    name: `${name}_status`,
    help: `Whether ${noun} is ready, pending or failed. Only one that is ready has other series.`,
    labels: [...labels, 'status'],
    *read(state) {
      for (const [result, ...names] of list(state)) {
        const present = typeof result === 'string' ? result : 'ready';
        for (const each of STATUSES) yield [Number(each === present), ...names, each];
      }
    },
  };
  const others = measures.map(
    (measure): Gauge<CountedState> => ({
      ...measure,
      labels: [...labels, ...(measure.labels ?? [])],
      *read(state) {
        for (const [result, ...names] of list(state)) {
          if (typeof result === 'string') continue;
          for (const [value, ...own] of measure.read(result)) yield [value, ...names, ...own];
        }
      },
    }),
  );
  return [status, ...others];
}

function toSubject<Result extends Loaded>(load: Result | Failed | undefined, name: string): Subject<Result> {
  if (!load) return ['pending', name];
  return [load.kind === 'failed' ? 'failed' : load, name];
}

function toSeconds(time: Date | undefined): Sample[] {
  return time ? [[time.getTime() / 1000]] : [];
}

function measureAges(name: string): Measure<LoadedTable | LoadedVrps>[] {
  return [
    {
      name: `${name}_loaded_timestamp_seconds`,
      help: 'When the file was read.',
      read: ({ loadedAt }) => toSeconds(loadedAt),
    },
    {
      name: `${name}_modified_timestamp_seconds`,
      help: 'When the file, as it was read, had last been written.',
      read: ({ modifiedAt }) => toSeconds(modifiedAt),
    },
  ];
}

function* listChains(state: CountedState, counter: Counter): Generator<Subject<Totals>> {
  for (const attachment of attachmentsOf(state)) {
    const { context, direction, source, file } = attachment;
    if (!source) continue;
    const result = counter.resultOf(state, attachment);
    const hasFailed = result instanceof EvaluationError || file?.result?.kind === 'failed';
    yield [hasFailed ? 'failed' : (result ?? 'pending'), context, direction];
  }
}

function* listRibs({ root, counts }: CountedState): Generator<Subject<BuiltRib>> {
  for (const entry of root.all(RIBS)) {
    const name = entry.text('name') ?? '';
    yield toSubject(counts.result?.ribs.get(name)?.result, name);
  }
}

export function policyGauges(counter: Counter): Gauge<CountedState>[] {
  return [
    ...createGauges<Totals>(
      { name: 'context', noun: "a chain's count", labels: ['context', 'direction'] },
      (state) => listChains(state, counter),
      [
        {
          name: 'context_routes',
          help: "The routes that a context's chain accepts and rejects.",
          labels: ['disposition'],
          read: ({ accepted, rejected }) => [
            [accepted, 'accepted'],
            [rejected, 'rejected'],
          ],
        },
      ],
    ),
    ...createGauges<BuiltRib>({ name: 'rib', noun: 'a RIB', labels: ['rib'] }, listRibs, [
      { name: 'rib_prefixes', help: 'Destinations with a best path.', read: ({ table }) => [[table.size]] },
      { name: 'rib_routes', help: 'Paths that were accepted or originated.', read: ({ paths }) => [[paths]] },
    ]),
    ...createGauges<LoadedTable>(
      { name: 'route_table', noun: 'a route table', labels: ['file'] },
      ({ tables }) => tables.valuesArray().map(({ source }) => toSubject(source.result, source.name)),
      [
        { name: 'route_table_routes', help: 'Routes in the table.', read: ({ table }) => [[table.size]] },
        ...measureAges('route_table'),
      ],
    ),
    ...createGauges<LoadedVrps>(
      { name: 'vrp_file', noun: 'the VRP file', labels: ['file'] },
      ({ vrps }) => (vrps ? [toSubject(vrps.result, vrps.name)] : []),
      [
        { name: 'vrps', help: 'VRPs in the file.', read: ({ vrps }) => [[vrps.size]] },
        ...measureAges('vrp_file'),
        {
          name: 'vrp_file_generated_timestamp_seconds',
          help: 'When the validator made the file, if the file tells.',
          read: ({ vrps }) => toSeconds(vrps.generatedAt),
        },
      ],
    ),
  ];
}
