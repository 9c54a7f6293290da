// Counts what became of the changes that each interlock objected to.
import { Counter, type Registry } from 'prom-client';
import { shortened } from '../../base/index.js';
import type { DatastoreEvents, ReviewVerdict } from '../../datastore/index.js';
import { objectionsByGuard } from '../../datastore/index.js';

/** Interlocks can be created and deleted without end, so later names share one label. */
const MOST_LABELS = 100;
const OTHERS = '(other)';
const OUTCOMES: readonly ReviewVerdict['outcome'][] = ['refused', 'overridden', 'unenforced'];

/** The copy keeps a label from holding on to all of a long name. */
function toLabel(name: string): string {
  return Buffer.from(shortened(name)).toString();
}

export function observeInterlocks(
  registers: Registry[],
  events: DatastoreEvents,
  listInterlocks: () => Iterable<string>,
): void {
  const counts = new Map<string, Map<string, number>>();
  events.on('verdict', (verdict) => {
    for (const name of objectionsByGuard(verdict).keys()) {
      const label = counts.size < MOST_LABELS || counts.has(toLabel(name)) ? toLabel(name) : OTHERS;
      const own = counts.get(label) ?? new Map<string, number>();
      counts.set(label, own.set(verdict.outcome, (own.get(verdict.outcome) ?? 0) + 1));
    }
  });
  new Counter({
    name: 'signalbox_interlock_objections_total',
    help: 'Changes that an interlock objected to, by what became of them.',
    labelNames: ['interlock', 'outcome'],
    registers,
    collect() {
      // Prometheus sees no increase in a series that begins at 1, so those that have never objected are there at 0.
      const labels = new Set(counts.keys());
      for (const name of listInterlocks()) {
        const label = toLabel(name);
        labels.add(labels.size < MOST_LABELS || labels.has(label) ? label : OTHERS);
        if (labels.size > MOST_LABELS) break;
      }
      this.reset();
      for (const interlock of labels) {
        for (const outcome of OUTCOMES)
          this.inc({ interlock, outcome }, counts.get(interlock)?.get(outcome) ?? 0);
      }
    },
  });
}
