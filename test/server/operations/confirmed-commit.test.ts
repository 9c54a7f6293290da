// RFC 6241 §8.4.
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { stopClock } from '../../support/clock.js';
import { copy, done, named, nameIn, tagsOf, twoSessions, WAYS_TO_END } from '../model.js';

const CONFIRMED = '<confirmed/>';
const PERSISTENT = '<confirmed/><persist>token</persist>';
const TOKEN = '<persist-id>token</persist-id>';
const within = (seconds) => `<confirm-timeout>${seconds}</confirm-timeout>`;
const cancel = (client, parameters = '') => client.rpc(`<cancel-commit>${parameters}</cancel-commit>`);

async function commitName(client, name, parameters) {
  await done(client.edit('candidate', named(name)));
  await done(client.commit(parameters));
}

/** Two sessions, of which `a` has committed the name "trial". */
async function pending(parameters, options = {}) {
  const sessions = await twoSessions({ limits: { keepaliveIntervalMs: 2 ** 31 - 1 }, ...options });
  await commitName(sessions.a, 'trial', parameters);
  return sessions;
}

/** The name in running after the writes under way: an unlock, even a vain one, waits for them. */
async function settledName(client) {
  await client.unlock('running');
  return nameIn(client, 'running');
}

describe('the timer of a confirmed commit', () => {
  beforeEach(stopClock);

  async function nameAfter(seconds, client) {
    await vi.advanceTimersByTimeAsync(seconds * 1000);
    return settledName(client);
  }

  it.each([
    ['600 seconds by default', CONFIRMED, 600],
    ['confirm-timeout', CONFIRMED + within(120), 120],
    ['confirm-timeout, also with persist', PERSISTENT + within(120), 120],
    ['the longest confirm-timeout', CONFIRMED + within(2 ** 32 - 1), 2 ** 32 - 1],
  ])('reverts it after %s', async (_, parameters, seconds) => {
    const { b } = await pending(parameters);
    expect(await nameAfter(seconds - 30, b)).toBe('trial');
    expect(await nameAfter(31, b)).toBe('start');
    expect(await nameIn(b, 'candidate')).toBe('start');
  });

  it('is stopped by a confirming commit, which may bring further changes', async () => {
    const { a, b } = await pending(CONFIRMED);
    await commitName(a, 'final', '');
    expect(await nameAfter(700, b)).toBe('final');
  });

  it.each([
    [within(300), 300],
    ['', 600],
  ])('is reset by a follow-up with %j, and then reverts both', async (timeout, seconds) => {
    const { a, b } = await pending(CONFIRMED + within(100));
    await nameAfter(60, b);
    await commitName(a, 'second', CONFIRMED + timeout);
    expect(await nameAfter(seconds - 30, b)).toBe('second');
    expect(await nameAfter(31, b)).toBe('start');
  });

  it('keeps going when the confirming commit is refused', async () => {
    const { a, b } = await pending(CONFIRMED);
    await done(a.edit('candidate', '<box xmlns="urn:test"><favourite>none</favourite></box>'));
    expect(await tagsOf(a.commit())).toEqual(['data-missing']);
    expect(await nameAfter(601, b)).toBe('start');
  });

  it('reverts running even while it is locked', async () => {
    const { a, b } = await pending(CONFIRMED);
    await done(a.lock('running'));
    expect(await nameAfter(601, b)).toBe('start');
  });
});

describe('a confirmed commit without persist', () => {
  it('is confirmed, followed up and cancelled by no other session', async () => {
    const { b } = await pending(CONFIRMED);
    for (const reply of [
      await b.commit(),
      await b.commit(CONFIRMED),
      await cancel(b),
      await b.commit(TOKEN),
    ]) {
      expect(reply.errors).toHaveLength(1);
    }
    expect(await nameIn(b, 'running')).toBe('trial');
  });

  it.each(WAYS_TO_END)('is reverted when its session ends by %s', async (_, end) => {
    const { a, b } = await pending(CONFIRMED);
    await end(a, b);
    expect(await settledName(b)).toBe('start');
  });

  it('is not reverted when another session ends', async () => {
    const { a, b } = await pending(CONFIRMED);
    await b.close();
    expect(await settledName(a)).toBe('trial');
  });

  it('outlives its session and a restart once it is confirmed', async () => {
    const { server, a } = await pending(CONFIRMED);
    await done(a.commit());
    await a.close();
    await server.restart();
    expect(await nameIn(await server.connect(), 'running')).toBe('trial');
  });

  it('is reverted by cancel-commit, with its follow-ups, and only once', async () => {
    const { a, b } = await pending(CONFIRMED);
    await commitName(a, 'second', CONFIRMED);
    await done(cancel(a));
    expect(await nameIn(b, 'running')).toBe('start');
    expect((await cancel(a)).errors).toHaveLength(1);
  });

  it('becomes persistent through a follow-up', async () => {
    const { a, b } = await pending(CONFIRMED);
    await done(a.commit(PERSISTENT));
    await a.close();
    expect(await settledName(b)).toBe('trial');
  });
});

describe('a confirmed commit with persist', () => {
  it.each(WAYS_TO_END)('outlives %s, and is confirmed from another session', async (_, end) => {
    const { server, a, b } = await pending(PERSISTENT);
    await end(a, b);
    expect(await settledName(b)).toBe('trial');
    await done(b.commit(TOKEN));
    await server.restart();
    expect(await nameIn(await server.connect(), 'running')).toBe('trial');
  });

  it('needs its persist-id, even from its own session', async () => {
    const { a, b } = await pending(PERSISTENT);
    for (const client of [a, b]) {
      expect((await client.commit()).errors).toHaveLength(1);
      expect((await client.commit(CONFIRMED)).errors).toHaveLength(1);
    }
    expect((await cancel(b)).errors).toHaveLength(1);
  });

  it('refuses a wrong persist-id with invalid-value, and logs neither token', async () => {
    const { server, b } = await pending('<confirmed/><persist>right-secret</persist>');
    const wrong = '<persist-id>wrong-secret</persist-id>';
    expect(await tagsOf(b.commit(wrong))).toEqual(['invalid-value']);
    expect(await tagsOf(cancel(b, wrong))).toEqual(['invalid-value']);
    expect(await nameIn(b, 'running')).toBe('trial');
    expect(JSON.stringify(server.log)).not.toContain('-secret');
  });

  it('is followed up and cancelled from another session', async () => {
    const { a, b } = await pending(PERSISTENT);
    await commitName(b, 'second', `${CONFIRMED}<persist>next</persist>${TOKEN}`);
    expect(await tagsOf(cancel(a, TOKEN))).toEqual(['invalid-value']);
    await done(cancel(a, '<persist-id>next</persist-id>'));
    expect(await nameIn(b, 'running')).toBe('start');
  });

  it('keeps others from locking running after its session has gone', async () => {
    const { a, b } = await pending(PERSISTENT);
    await a.close();
    expect(await tagsOf(b.lock('running'))).toEqual(['lock-denied']);
  });
});

describe('any confirmed commit', () => {
  it.each([CONFIRMED, PERSISTENT])('is reverted by a restart: %s', async (parameters) => {
    const { server } = await pending(parameters);
    await server.restart();
    const client = await server.connect();
    expect(await nameIn(client, 'running')).toBe('start');
    expect((await client.lock('running')).ok).toBe(true);
  });

  it('reaches startup only through copy-config', async () => {
    const { a, b } = await pending(CONFIRMED, { boot: 'startup' });
    await done(a.commit());
    expect(await nameIn(b, 'startup')).toBeUndefined();
    await done(copy(a, '<running/>', 'startup'));
    expect(await nameIn(b, 'startup')).toBe('trial');
  });

  it.each([within(5), '<persist>token</persist>'])(
    'must say so: %s alone commits nothing',
    async (parameter) => {
      const { a } = await twoSessions();
      await done(a.edit('candidate', named('a')));
      expect((await a.commit(parameter)).errors).toMatchObject([
        { tag: 'missing-element', info: { 'bad-element': 'confirmed' } },
      ]);
      expect(await nameIn(a, 'running')).toBe('start');
    },
  );

  it('must be pending for a persist-id or a cancel-commit to succeed', async () => {
    const { a } = await twoSessions();
    expect(await tagsOf(a.commit(TOKEN))).toEqual(['invalid-value']);
    expect((await cancel(a)).errors).toHaveLength(1);
  });
});
