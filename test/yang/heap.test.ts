import { expect, it, onTestFinished, vi } from 'vitest';
import { arrivals, makeRoom, runWithinHeap } from '../../yang/heap.js';
import { limitInput } from '../support/limits.js';

/** Whatever the heap holds is then too much. */
const fillHeap = () => limitInput({ heapPercent: -100 });

it('takes memory from the largest arrival first, and refuses the caller only when there is none', () => {
  const [small, large] = [1, 2].map((size) => ({ size, giveUp: vi.fn() }));
  arrivals.add(small).add(large);
  onTestFinished(() => arrivals.clear());
  makeRoom();
  expect(arrivals.size).toBe(2);
  fillHeap();
  makeRoom();
  expect(large.giveUp.mock.calls).toMatchObject([[{ errors: [{ tag: 'resource-denied' }] }]]);
  expect([...arrivals]).toEqual([small]);
  makeRoom();
  expect(makeRoom).toThrow('too little memory');
});

it('stops long work in a full heap, and lets work without a pause finish', async () => {
  fillHeap();
  function* work(steps) {
    for (let step = 0; step < steps; step++) yield;
    return 'done';
  }
  await expect(runWithinHeap(work(1e8))).rejects.toThrow('too little memory');
  expect(await runWithinHeap(work(0))).toBe('done');
});
