import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HeapGuard } from '../../base/heap.js';
import { MOST_WAITING_INPUTS } from '../../datastore/feed.js';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { EventStream } from '../../service/notifications/stream.js';
import { scratch } from '../support/cli.js';
import { caller, openDatastores } from '../support/configure.js';
import { fragmentsOf } from '../support/data.js';
import { schemaOf } from '../support/schema.js';
import { settle, startWatch } from '../support/watch.js';

const schema = schemaOf(`
  leaf factor { type uint32; default 1; }
  leaf-list bulk { type string; }
  leaf scaled { type uint32; config false; }
  rpc add { input { leaf n { type uint32; } } }
  rpc peek;`);

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/**
 * `source` is fed numbers, and notes them and the commits in order. `scaler` depends on it, `echo` on that one, and
 * `bystander` on none. `hooks` may hold up or fail each step.
 */
async function open({ remembers = false, directory = scratch(), hooks = {}, ...options } = {}) {
  const prepared = [];
  const application = (name, after, prepare, rest = {}) => ({
    name,
    modules: [],
    after: after.map((each) => each.name),
    *prepare(context) {
      prepared.push(name);
      yield* hooks[name]?.(context) ?? [];
      return prepare(context);
    },
    ...rest,
  });
  const feeds = [];
  const source = application(
    'source',
    [],
    ({ change, previous = [], inputs }) =>
      previous.concat(inputs, change.touches('factor') ? `×${change.cursor.number('factor')}` : []),
    {
      started: ({ feed }) => feeds.push(feed),
      rpcs: [
        { name: 'test:add', run: (input, context) => context.feed(input.number('n')) },
        { name: 'test:peek', run: (_, context) => hooks.peek(context) },
      ],
    },
  );
  const scaler = application(
    'scaler',
    [source],
    ({ change, stateOf, remembered }) => ({
      scaled: change.cursor.number('factor') * sum(stateOf(source).filter(Number.isInteger)),
      restored: remembered.get('scaled'),
    }),
    {
      applied: (before, { scaled }) => (before ? [{ name: 'scaled', content: { scaled } }] : []),
      remember: remembers ? (before, { scaled }) => (before ? [['scaled', String(scaled)]] : []) : undefined,
      sources: [
        { parent: '/', children: ['test:scaled'], read: (_, { scaled }) => ({ 'test:scaled': scaled }) },
      ],
    },
  );
  const echo = application('echo', [scaler], ({ stateOf }) => stateOf(scaler).scaled);
  const bystander = application('bystander', [], () => ({}), {
    review: async (before, after) => (await hooks.review?.(before, after)) ?? [],
  });

  const storage = await LevelStorage.open(directory);
  const write = storage.write.bind(storage);
  storage.write = async (writes, fence) => {
    await hooks.write?.(writes.map(([key]) => key));
    return write(writes, fence);
  };
  const datastores = await openDatastores({
    schema,
    applications: [echo, bystander, scaler, source],
    storage,
    ...options,
  });
  const [notifications, failures] = [[], []];
  datastores.events.on('notification', ({ content }) => notifications.push(content.scaled));
  datastores.events.on('failure', (error, during) => failures.push(`${during}: ${error.message}`));
  prepared.length = 0;
  const invoke = (name, input = []) =>
    datastores.invoke(caller(), {
      operation: schema.operations.find((each) => each.name === name),
      at: [],
      input,
    });
  return {
    datastores,
    feed: feeds[0],
    hooks,
    prepared,
    notifications,
    failures,
    invoke,
    edit: (xml, target = 'running') =>
      datastores.edit(caller(), target, { fragments: fragmentsOf(schema, xml) }),
    states: (snapshot = datastores.running) => ({
      log: snapshot.stateOf(source).slice(1),
      ...snapshot.stateOf(scaler),
      echo: snapshot.stateOf(echo),
    }),
  };
}

/** Holds up whoever passes it, until it is opened. */
function barrier() {
  const gate = { isOpen: false };
  const reached = new Promise((resolve) => Object.assign(gate, { reach: resolve }));
  return {
    reached,
    open: () => Object.assign(gate, { isOpen: true }),
    *block() {
      gate.reach();
      while (!gate.isOpen) yield;
    },
    async wait() {
      gate.reach();
      while (!gate.isOpen) await settle(1);
    },
  };
}

describe('a feed', () => {
  it('reaches the dependent applications and a watcher, and no other application', async () => {
    const { datastores, feed, states, prepared, notifications } = await open();
    const watcher = startWatch(datastores, { datastore: 'operational' });
    await feed.push(5);
    expect(states()).toMatchObject({ log: [5], scaled: 5, echo: 5 });
    expect(prepared).toEqual(['source', 'scaler', 'echo']);
    expect(await watcher.edits()).toEqual(['replace /test:scaled = 5']);
    expect(notifications).toEqual([5]);
    expect(datastores.commits).toEqual([]);
  });

  it('stores what must be remembered', async () => {
    const directory = scratch();
    const first = await open({ remembers: true, directory });
    await first.feed.push(5);
    await first.datastores.close();
    expect((await open({ directory })).states().restored).toBe('5');
  });

  it('makes one snapshot of a burst', async () => {
    const { feed, states, prepared } = await open();
    await Promise.all([1, 2, 3].map((n) => feed.push(n)));
    expect(states().log).toEqual([1, 2, 3]);
    expect(prepared).toEqual(['source', 'scaler', 'echo']);
  });

  it('holds a source back when it is full, and refuses one that goes on', async () => {
    const { feed, states } = await open();
    while (!feed.backPressure()) feed.push(1);
    expect(() => feed.push(1)).toThrow('The feed is full');
    await feed.backPressure();
    await feed.push(1);
    expect(states().scaled).toBe(MOST_WAITING_INPUTS + 1);
  });

  it('waits while its notifications are too far from being published', async () => {
    const stream = new EventStream({ replayLog: 0, replayLogBytes: 0 });
    const { datastores, feed, states } = await open({ backPressure: () => stream.backPressure() });
    datastores.events.on('feed-notified', () => stream.noteCommit());
    const slow = barrier();
    void stream.publish(0, slow.wait);
    const feeding = (async () => {
      for (let n = 0; n < 50; n++) await feed.push(1);
    })();
    await settle(500);
    expect(states().scaled).toBeLessThan(12);
    slow.open();
    await feeding;
    expect(states().scaled).toBe(50);
  });

  it("is refused by its own server's memory guard, and by no other", async () => {
    const [full, roomy] = [await open({ heap: new HeapGuard({ heapPercent: -100 }) }), await open()];
    for (const { hooks } of [full, roomy]) hooks.scaler = () => Array(1_000_000).fill(undefined);
    await expect(full.feed.push(1)).rejects.toThrow('too little memory');
    await roomy.feed.push(1);
    expect([full.states().scaled, roomy.states().scaled]).toEqual([0, 1]);
  });

  it('loses only the input that a dependant fails on, and reports that', async () => {
    const { feed, hooks, states, failures, notifications } = await open();
    hooks.echo = ({ stateOf }) => {
      if (stateOf({ name: 'scaler' }).scaled > 100) throw new Error('Too much.');
    };
    const results = await Promise.allSettled([1, 500, 2].map((n) => feed.push(n)));
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(states()).toMatchObject({ log: [1, 2], scaled: 3, echo: 3 });
    await settle();
    expect(failures).toEqual(['feeding the application "source": Too much.']);
    expect(notifications).toEqual([1, 3]);
  });

  it('changes nothing if what it must remember cannot be written', async () => {
    const { feed, hooks, states } = await open({ remembers: true });
    hooks.write = () => Promise.reject(new Error('The disk is full.'));
    await expect(feed.push(5)).rejects.toThrow('The disk is full.');
    hooks.write = undefined;
    expect(states()).toMatchObject({ log: [], scaled: 0 });
  });

  it('ends when the datastores close', async () => {
    const { datastores, feed, hooks, failures } = await open();
    const slow = barrier();
    hooks.scaler = slow.block;
    const underWay = feed.push(1);
    await slow.reached;
    const waiting = feed.push(2);
    await datastores.close();
    for (const pushed of [underWay, waiting]) await expect(pushed).rejects.toThrow('have closed');
    expect(() => feed.push(3)).toThrow('have closed');
    expect(failures).toEqual([]);
  });

  it('leaves a request one snapshot, for running and for the candidate', async () => {
    const { feed, hooks, invoke, edit, states } = await open();
    await edit('<factor>2</factor>', 'candidate');
    const seen = [];
    hooks.peek = async (context) => {
      await feed.push(5);
      seen.push(states(context.running).log, states(await context.candidate()).log);
    };
    await invoke('peek');
    expect(seen).toEqual([[], ['×2']]);
  });

  it('cannot leave stale an application that reads another without saying so', async () => {
    const { hooks, edit } = await open();
    hooks.echo = ({ stateOf }) => void stateOf({ name: 'source' });
    await expect(edit('<factor>2</factor>')).rejects.toThrow('does not name it in "after"');
  });
});

describe('a feed during a commit', () => {
  const BULK = Array.from({ length: 20_000 }, (_, n) => `<bulk>${String(n).padStart(100, 'x')}</bulk>`).join(
    '',
  );
  const stages = {
    'the preparation of another application': (slow) => ({ bystander: slow.block }),
    'the preparation of the fed one': (slow) => ({
      source: ({ inputs }) => (inputs.length > 0 ? [] : slow.block()),
    }),
    'the review': (slow) => ({ review: slow.wait }),
    'the writing of its pages': (slow) => ({ write: (keys) => keys.includes('head') || slow.wait() }),
  };

  it.each(Object.keys(stages))('does not wait for %s, and neither is lost', async (stage) => {
    const { feed, hooks, edit, states } = await open();
    const slow = barrier();
    Object.assign(hooks, stages[stage](slow));
    const commit = edit(`<factor>3</factor>${stage.includes('pages') ? BULK : ''}`);
    await slow.reached;
    await feed.push(5);
    expect(states()).toMatchObject({ log: [5], echo: 5 });
    slow.open();
    await commit;
    expect(states()).toMatchObject({ log: [5, '×3'], scaled: 15, echo: 15 });
  });

  it('makes only the fed applications prepare the commit again', async () => {
    const { feed, hooks, edit, prepared } = await open();
    hooks.review = async () => {
      await feed.push(5);
      prepared.length = 0;
    };
    await edit('<factor>3</factor>');
    expect(prepared).toEqual(['source', 'scaler', 'echo']);
  });

  it('has the commit refused, with nothing written, if the two cannot be prepared together', async () => {
    const directory = scratch();
    const { datastores, feed, hooks, edit, states } = await open({ directory });
    hooks.review = () => feed.push(50);
    hooks.echo = ({ stateOf }) => {
      if (stateOf({ name: 'scaler' }).scaled > 100) throw new Error('Too much.');
    };
    await expect(edit('<factor>3</factor>')).rejects.toThrow(/^Too much\.$/);
    await feed.push(1);
    expect(states()).toMatchObject({ log: [50, 1], echo: 51 });
    await datastores.close();
    expect((await open({ directory })).datastores.running.root.number('factor')).toBe(1);
  });

  it('is judged with that commit too, if a request has caused it', async () => {
    const { hooks, edit, invoke, states } = await open();
    const judged = [];
    hooks.review = async (before, after) => {
      if (judged.push(`${states(before).scaled} to ${states(after).scaled}`) === 1) await invoke('add', [5]);
    };
    await edit('<factor>3</factor>');
    await settle();
    expect(judged).toEqual(['0 to 0', '0 to 5', '0 to 15']);
  });

  it.each([false, true])('does not starve it, however steady (remembering: %s)', async (remembers) => {
    const { feed, edit, states } = await open({ remembers });
    let [isFeeding, pushed] = [true, 0];
    const feeding = (async () => {
      for (; isFeeding; pushed++) {
        await feed.backPressure();
        feed.push(1);
      }
      await feed.backPressure();
      await feed.push(0);
    })();
    for (const factor of [2, 3, 4]) await edit(`<factor>${factor}</factor>`);
    isFeeding = false;
    await feeding;
    expect(pushed).toBeGreaterThan(MOST_WAITING_INPUTS);
    expect(states().echo).toBe(4 * pushed);
  });

  it('is serialised with it in any interleaving, on disk too', async () => {
    const step = fc.record({ kind: fc.constantFrom('push', 'rpc', 'commit'), delay: fc.nat(6) });
    const delays = fc.array(fc.nat(12), { minLength: 5, maxLength: 20 });
    const scenario = fc.tuple(fc.array(step, { minLength: 6, maxLength: 14 }), delays, fc.boolean());
    let overtaken = 0;
    const property = fc.asyncProperty(scenario, async ([steps, turns, remembers]) => {
      const directory = scratch();
      const { datastores, feed, hooks, edit, invoke, states, notifications } = await open({
        directory,
        remembers,
      });
      let draws = 0;
      const draw = () => turns[draws++ % turns.length];
      hooks.review = () => settle(draw());
      // One write in about thirteen fails.
      hooks.write = async () => {
        const delay = draw();
        await settle(delay);
        if (delay === 7) throw new Error('The disk is full.');
      };
      let commitPreparations = 0;
      hooks.source = ({ inputs }) => {
        if (inputs.length === 0) commitPreparations++;
      };

      const acknowledged = [];
      const pending = [];
      for (const [index, { kind, delay }] of steps.entries()) {
        const n = index + 2;
        const entry = kind === 'commit' ? `×${n}` : n;
        const start = {
          push: () => feed.push(n),
          rpc: () => invoke('add', [n]),
          commit: () => edit(`<factor>${n}</factor>`),
        };
        const check = () => {
          expect(states().log).toContain(entry);
          acknowledged.push(entry);
        };
        pending.push(
          start[kind]().then(check, (error) => expect(error.message).toContain('The disk is full.')),
        );
        await settle(delay);
      }
      await Promise.all(pending);
      await settle(3);
      overtaken += commitPreparations - steps.filter(({ kind }) => kind === 'commit').length;

      const { log, scaled, echo } = states();
      const factor = Number(log.findLast((entry) => typeof entry === 'string')?.slice(1) ?? 1);
      expect(log.toSorted()).toEqual(acknowledged.toSorted());
      expect([scaled, echo, notifications.at(-1) ?? 0]).toEqual(
        Array(3).fill(factor * sum(log.filter(Number.isInteger))),
      );
      hooks.write = undefined;
      await datastores.close();
      const again = await open({ directory });
      expect(again.datastores.running.root.number('factor')).toBe(factor);
      if (remembers) expect(Number(again.states().restored ?? 0)).toBe(scaled);
      await again.datastores.close();
    });
    await fc.assert(property, { seed: 18, numRuns: 40 });
    expect(overtaken).toBeGreaterThan(20);
  });
});
