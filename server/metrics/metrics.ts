// What Prometheus is told. The number of series is bounded by the configuration, whatever else clients send.
import { Counter, collectDefaultMetrics, Gauge, Histogram, type Registry } from 'prom-client';
import type { Application, DatastoreEvents } from '../../datastore/index.js';
import type { Service } from '../../service/index.js';
import type { Statistics } from '../netconf/index.js';
import { observeInterlocks } from './interlocks.js';

export interface Observed {
  readonly service: Service;
  readonly statistics: Statistics;
  readonly applications: readonly Application[];
}

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

/** By the statistics of RFC 6022 §2.1.5 that they mirror. */
const STATISTICS = [
  ['in-sessions', 'sessions', 'Sessions opened.'],
  ['dropped-sessions', 'dropped_sessions', 'Sessions that ended without close-session or kill-session.'],
  ['in-bad-hellos', 'bad_hellos', 'Sessions ended by a faulty hello.'],
  ['in-bad-rpcs', 'bad_rpcs', 'Messages that were not a correct rpc.'],
  ['out-rpc-errors', 'rpc_errors', 'Replies with an rpc-error.'],
  ['out-notifications', 'notifications', 'Notifications sent.'],
] as const;

function observeSessions(registers: Registry[], { service, statistics }: Observed): void {
  new Gauge({
    name: 'signalbox_open_sessions',
    help: 'Sessions that are open.',
    registers,
    collect() {
      this.set(service.sessions.size);
    },
  });
  for (const [statistic, name, help] of STATISTICS) {
    new Counter({
      name: `signalbox_${name}_total`,
      help,
      registers,
      collect() {
        this.reset();
        this.inc(statistics.totals[statistic]);
      },
    });
  }
}

function observeDatastores(registers: Registry[], events: DatastoreEvents): void {
  const commits = new Counter({ name: 'signalbox_commits_total', help: 'Changes of running.', registers });
  events.on('change', ({ datastore }) => commits.inc(datastore === 'running' ? 1 : 0));
  const failures = new Counter({
    name: 'signalbox_background_failures_total',
    help: 'Failures of work that no request waited for, such as a checkpoint.',
    registers,
  });
  events.on('failure', () => failures.inc());
}

function observeApplications(registers: Registry[], { service, applications }: Observed): void {
  for (const application of applications) {
    for (const { name, help, labels, read } of application.gauges ?? []) {
      new Gauge({
        name: `signalbox_${name}`,
        help,
        labelNames: labels,
        registers,
        collect() {
          // `reset` leaves a 0 in a gauge without labels.
          this.reset();
          if (labels.length === 0) this.remove();
          for (const [value, ...names] of read(service.running.stateOf(application)))
            this.labels(...names).set(value);
        },
      });
    }
  }
}

function observeRequests(registers: Registry[], service: Service): void {
  const durations = new Histogram({
    name: 'signalbox_rpc_duration_seconds',
    help: 'The time from a request that has been read to the start of its reply.',
    labelNames: ['operation', 'outcome'],
    buckets: BUCKETS,
    registers,
  });
  service.events.on('request', ({ operation, outcome, seconds }) =>
    durations.observe({ operation, outcome }, seconds),
  );
}

export function registerMetrics(register: Registry, observed: Observed): void {
  const { service, applications } = observed;
  collectDefaultMetrics({ register });
  observeSessions([register], observed);
  observeDatastores([register], service.datastoreEvents);
  observeInterlocks([register], service.datastoreEvents, () =>
    applications.flatMap((application) => [...(application.guards?.(service.running.root) ?? [])]),
  );
  observeApplications([register], observed);
  observeRequests([register], service);
}
