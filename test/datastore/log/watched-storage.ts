/**
 * The storage, with hooks that a test can set. `onWrite(batch, fence, write)` stands in for each write, and
 * `onGet(key)` is awaited before each read of a key. Closing it leaves the storage open if `shared` is set.
 */
export function watched(storage, { shared = false } = {}) {
  const wrapper = {
    onWrite: (_batch, _fence, write) => write(),
    onGet: (_key) => {},
    openSnapshots: 0,
    claim: () => storage.claim(),
    write: (batch, fence) => wrapper.onWrite(batch, fence, () => storage.write(batch, fence)),
    waitBeyond: (head, signal) => storage.waitBeyond(head, signal),
    close: async () => (shared ? undefined : storage.close()),
    async snapshot() {
      const snapshot = await storage.snapshot();
      wrapper.openSnapshots++;
      return {
        head: () => snapshot.head(),
        keys: (prefix) => snapshot.keys(prefix),
        entries: (prefix) => snapshot.entries(prefix),
        async get(key) {
          await wrapper.onGet(key);
          return snapshot.get(key);
        },
        close() {
          wrapper.openSnapshots--;
          return snapshot.close();
        },
      };
    },
  };
  return wrapper;
}

/** Holds the first caller of `pass` until `open` is called. `reached` resolves once it is held. */
export function gate() {
  let [arrive, open, isUsed] = [undefined, undefined, false];
  const reached = new Promise((resolve) => {
    arrive = resolve;
  });
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  const pass = async () => {
    if (isUsed) return;
    isUsed = true;
    arrive();
    await opened;
  };
  return { reached, open, pass };
}
