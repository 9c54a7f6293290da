// A back end in memory. It shares no code with LevelDB's, so the contract cannot lean on that one's habits.
import { EventEmitter, once } from 'node:events';
import { StoreClosed, Superseded } from '../../../datastore/store/storage.js';

/** Gives a function that opens one and the same store, as often as it has been closed. */
export function memoryBackEnd() {
  const disk = { records: new Map(), epoch: 0, head: 0 };
  return async () => {
    const events = new EventEmitter();
    let isClosed = false;
    const assertOpen = () => {
      if (isClosed) throw new StoreClosed();
    };
    return {
      async claim() {
        assertOpen();
        return { epoch: ++disk.epoch, head: disk.head };
      },
      async write(batch, { kind, epoch, head }) {
        assertOpen();
        if (epoch !== disk.epoch || (kind !== 'in-epoch' && head !== disk.head)) throw new Superseded();
        disk.records = new Map(disk.records);
        for (const [key, value] of batch) {
          if (value === undefined) disk.records.delete(key);
          else disk.records.set(key, value.toString());
        }
        if (kind === 'append') disk.head++;
        events.emit('wake');
      },
      async snapshot() {
        assertOpen();
        const { records, head } = disk;
        const whileOpen =
          (read) =>
          async (...parameters) => {
            assertOpen();
            return read(...parameters);
          };
        const keys = whileOpen((prefix) =>
          [...records.keys()].filter((key) => key.startsWith(prefix)).sort(),
        );
        return {
          head: whileOpen(() => head),
          get: whileOpen((key) => records.get(key)),
          keys,
          async *entries(prefix) {
            for (const key of await keys(prefix)) yield [key, records.get(key)];
          },
          close: async () => {},
        };
      },
      async waitBeyond(head, signal) {
        if (disk.head <= head && !isClosed) await once(events, 'wake', { signal }).catch(() => {});
      },
      async close() {
        isClosed = true;
        events.emit('wake');
      },
    };
  };
}
