import { expect, it, vi } from 'vitest';
import { HeapGuard } from '../../base/heap.js';
import { Cancelled } from '../../base/interruption.js';
import { Job } from '../../base/job.js';
import { asRefusal } from '../../yang/data/errors.js';

/** Whatever the heap holds is then too much. */
const FULL = -100;

function* work(steps) {
  for (let step = 0; step < steps; step++) yield;
  return 'done';
}

it('takes memory from the largest arrival first, and refuses the caller only when there is none', () => {
  const limits = { heapPercent: 70 };
  const heap = new HeapGuard(limits);
  const [small, large] = [1, 2].map((size) => ({ size, giveUp: vi.fn() }));
  heap.arrivals.add(small).add(large);
  heap.makeRoom();
  expect(heap.arrivals.size).toBe(2);
  limits.heapPercent = FULL;
  heap.makeRoom();
  expect(large.giveUp.mock.calls.map(([reason]) => asRefusal(reason))).toMatchObject([
    { errors: [{ tag: 'resource-denied' }] },
  ]);
  expect([...heap.arrivals]).toEqual([small]);
  heap.makeRoom();
  expect(() => heap.makeRoom()).toThrow('too little memory');
});

it('stops long work in a full heap, and lets work without a pause finish', async () => {
  const job = new Job({ heap: new HeapGuard({ heapPercent: FULL }) });
  await expect(job.run(work(1e8))).rejects.toThrow('too little memory');
  expect(await job.run(work(0))).toBe('done');
});

it('stops work and waiting once the client has gone, and starts no more', async () => {
  const client = new AbortController();
  const job = new Job({ signal: client.signal });
  const underWay = [job.run(work(Infinity)), job.wait(new Promise(() => {}))];
  client.abort();
  for (const { reason } of await Promise.allSettled([...underWay, job.run(work(0))]))
    expect(reason).toBeInstanceOf(Cancelled);
});
