import { expect, it, vi } from 'vitest';
import { box, done, item, nameIn, twoSessions } from '../model.js';

/** While `held`, the edits of a change are never worked out, as if each took longer than its commit. */
const watch = vi.hoisted(() => ({ held: false }));

vi.mock('../../../service/notifications/edits.js', async (original) => {
  const module = await original();
  return {
    ...module,
    *editsOf(change) {
      while (watch.held) yield;
      return yield* module.editsOf(change);
    },
  };
});

it('makes writers wait once a few commits are unpublished, and answers reads meanwhile', async () => {
  const { a, b } = await twoSessions();
  watch.held = true;
  let acknowledged = 0;
  const writing = (async () => {
    for (; acknowledged < 30; acknowledged++) await done(a.edit('running', box(item(acknowledged))));
  })();
  await vi.waitFor(() => expect(acknowledged).toBeGreaterThan(4), { timeout: 30_000 });
  for (let turn = 0; turn < 60; turn++) expect(await nameIn(b, 'running')).toBe('start');
  expect(acknowledged).toBeLessThan(12);
  watch.held = false;
  await writing;
  expect((await b.get('/box/item')).data.box.item).toHaveLength(30);
});
