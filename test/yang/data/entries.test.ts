import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { emptyEntries, entriesOf } from '../../../yang/data/entries.js';
import { schemaOf } from '../../support/schema.js';

const [ordered, sorted, state] = schemaOf(`
  leaf-list ordered { type uint32; ordered-by user; }
  list sorted { key "a b"; leaf a { type uint32; } leaf b { type string; } }
  leaf-list state { type uint32; config false; }`).children;

const listOf = (values) =>
  entriesOf(
    ordered,
    values.map((value) => [value]),
  );
const valuesOf = (entries) => [...entries].map(([value]) => value);

function changed(entries, change) {
  const draft = entries.edit();
  change(draft);
  return draft.finish();
}

describe('a user-ordered list', () => {
  const step = fc.tuple(
    fc.constantFrom('first', 'last', 'before', 'after', 'delete'),
    fc.nat(12),
    fc.nat(12),
  );

  function both(model, entries, steps) {
    let values = [...model];
    const next = changed(entries, (draft) => {
      for (const [where, value, other] of steps) {
        const rest = values.filter((each) => each !== value);
        const at = {
          first: 0,
          last: rest.length,
          before: rest.indexOf(other),
          after: rest.indexOf(other) + 1,
        }[where];
        if (where === 'delete') draft.delete([value]);
        else if (where === 'first' || where === 'last') draft.set([value], { where });
        else if (rest.includes(other)) draft.set([value], { where, key: [other] });
        else continue;
        values = where === 'delete' ? rest : rest.toSpliced(at, 0, value);
      }
    });
    return [values, next];
  }

  it('agrees with an array, and its changes turn the old order into the new', () => {
    const property = fc.property(fc.array(step, { maxLength: 30 }), fc.array(step), (first, second) => {
      const [old, before] = both([], emptyEntries(ordered), first);
      const [expected, after] = both(old, before, second);
      expect(valuesOf(after)).toEqual(expected);
      expect(valuesOf(before)).toEqual(old);
      const replayed = changed(before, (draft) => {
        for (const change of runToEnd(after.changesSince(before))) {
          const key = change.after && after.previous(change.after);
          if (!change.after) draft.delete(change.before);
          else if (change.moved || !change.before)
            draft.set(change.after, key ? { where: 'after', key } : { where: 'first' });
        }
      });
      expect(valuesOf(replayed)).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('keeps its order through thousands of inserts at one place, and reports none as a move', () => {
    let entries = listOf([0, 1]);
    for (let value = 2; value < 3000; value++) {
      const next = changed(entries, (draft) => draft.set([value], { where: 'after', key: [0] }));
      expect(runToEnd(next.changesSince(entries))).toEqual([
        { before: undefined, after: [value], moved: false },
      ]);
      entries = next;
    }
    expect(valuesOf(entries)).toEqual([0, ...Array.from({ length: 2999 }, (_, index) => 2999 - index)]);
  });

  it('reports one move when a rebuilt list differs by one move', () => {
    const moves = runToEnd(listOf([2, 3, 4, 1]).changesSince(listOf([1, 2, 3, 4]))).filter(
      ({ moved }) => moved,
    );
    expect(moves.map(({ after }) => after)).toEqual([[1]]);
  });
});

describe('a system-ordered list', () => {
  const entries = entriesOf(sorted, [
    [10, 'x'],
    [9, 'y'],
    [9, 'x'],
    [11, 'a'],
  ]);

  it('is in key order, numbers by value', () => {
    expect([...entries]).toEqual([
      [9, 'x'],
      [9, 'y'],
      [10, 'x'],
      [11, 'a'],
    ]);
  });

  it.each([0, 1, 100, 20_000])('agrees with a Map after it was begun with %i entries in order', (count) => {
    const step = fc.tuple(
      fc.constantFrom('get', 'set', 'delete'),
      fc.integer({ min: count - 3, max: count + 3 }),
    );
    const start = Array.from({ length: count }, (_, a) => ['set', a]);
    const property = fc.property(fc.array(step, { maxLength: 6 }), (steps) => {
      const model = new Map();
      const list = changed(emptyEntries(sorted), (draft) => {
        for (const [index, [what, a]] of [...start, ...steps].entries()) {
          const entry = [a, 'x', index];
          if (what === 'get') expect(draft.get(entry)).toBe(model.get(a));
          else {
            draft[what](entry);
            model[what](a, entry);
          }
        }
      });
      const expected = [...model.values()].sort(([a], [b]) => a - b);
      expect([...list].join()).toBe(expected.join());
      expect(expected.every((entry) => list.get(entry) === entry)).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: count > 100 ? 5 : 200 });
  });

  it('finds entries by their leading keys', () => {
    expect([...entries.startingWith([9])]).toEqual([
      [9, 'x'],
      [9, 'y'],
    ]);
    expect([...entries.startingWith([8])]).toEqual([]);
  });

  it('stays the same object when a draft changes nothing', () => {
    expect(changed(entries, (draft) => draft.delete([1, 'x']))).toBe(entries);
  });
});

it('keeps the order and the repeats of state', () => {
  expect(valuesOf(entriesOf(state, [[2], [1], [2]]))).toEqual([2, 1, 2]);
});
