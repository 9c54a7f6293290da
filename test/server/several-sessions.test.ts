// Random requests from three sessions, answered by the real server and by a plain model of RFC 6241.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { serve } from '../support/server.js';
import { sized } from '../support/size.js';

const YANG = `list kv { key k; leaf k { type string; } leaf v { type string; must ". != 'bad'"; } }`;
const KEYS = ['a', 'b', 'c'];

/** A datastore is an object of values by key. Each request returns its error-tag, or 'ok'. */
class Model {
  running = {};
  /** Undefined while it follows running. */
  edited;
  conflict = false;
  locks = {};
  pending;

  get candidate() {
    return this.edited ?? this.running;
  }

  get modified() {
    return this.conflict || !isDeepStrictEqual(this.candidate, this.running);
  }

  edit(session, target, key, value) {
    if (this.#lockedAgainst(session, target) || (target === 'running' && this.#pendingAgainst(session)))
      return 'in-use';
    const { [key]: old, ...rest } = this[target];
    if (value === undefined && old === undefined) return 'data-missing';
    const next = value === undefined ? rest : { ...rest, [key]: value };
    if (target === 'running' && value === 'bad') return 'operation-failed';
    if (target === 'running') this.#setRunning(next);
    else this.edited = next;
    return 'ok';
  }

  commit(session, confirmed) {
    if (this.#lockedAgainst(session, 'running') || this.#lockedAgainst(session, 'candidate')) return 'in-use';
    if (this.conflict) return 'operation-failed';
    if (this.#pendingAgainst(session)) return 'in-use';
    if (Object.values(this.candidate).includes('bad')) return 'operation-failed';
    this.pending = confirmed ? (this.pending ?? { session, base: this.running }) : undefined;
    this.running = this.candidate;
    this.#reset();
    return 'ok';
  }

  cancel(session) {
    if (!this.pending) return 'operation-failed';
    if (this.#pendingAgainst(session)) return 'in-use';
    this.#setRunning(this.pending.base);
    this.pending = undefined;
    return 'ok';
  }

  discard(session) {
    if (this.#lockedAgainst(session, 'candidate')) return 'in-use';
    this.#reset();
    return 'ok';
  }

  lock(session, target) {
    if (target in this.locks || (target === 'candidate' ? this.modified : this.#pendingAgainst(session)))
      return 'lock-denied';
    this.locks[target] = session;
    return 'ok';
  }

  unlock(session, target) {
    if (this.locks[target] !== session) return target in this.locks ? 'lock-denied' : 'operation-failed';
    delete this.locks[target];
    if (target === 'candidate') this.#reset();
    return 'ok';
  }

  disconnect(session) {
    this.unlock(session, 'running');
    this.unlock(session, 'candidate');
    this.cancel(session);
    return 'ok';
  }

  #lockedAgainst(session, target) {
    return target in this.locks && this.locks[target] !== session;
  }

  #pendingAgainst(session) {
    return this.pending !== undefined && this.pending.session !== session;
  }

  #reset() {
    this.edited = undefined;
    this.conflict = false;
  }

  #setRunning(next) {
    const changed = KEYS.filter((key) => next[key] !== this.running[key]);
    const clashes = (key) => ![this.running[key], next[key]].includes(this.candidate[key]);
    if (!this.modified) this.#reset();
    else if (changed.length > 0 && ('candidate' in this.locks || changed.some(clashes))) this.conflict = true;
    else if (!this.conflict) {
      const merged = KEYS.map((key) => [key, (changed.includes(key) ? next : this.edited)[key]]);
      this.edited = Object.fromEntries(merged.filter(([, value]) => value !== undefined));
    }
    this.running = next;
  }
}

const target = fc.constantFrom('running', 'candidate');
const request = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.tuple(
      fc.constant('edit'),
      target,
      fc.constantFrom(...KEYS),
      fc.constantFrom('1', '2', '3', '1', '2', '3', 'bad', undefined),
    ),
  },
  { weight: 4, arbitrary: fc.tuple(fc.constant('commit'), fc.constantFrom(false, false, true)) },
  { weight: 5, arbitrary: fc.tuple(fc.constantFrom('lock', 'unlock', 'unlock'), target) },
  { weight: 3, arbitrary: fc.constantFrom(['discard'], ['cancel']) },
  { weight: 1, arbitrary: fc.constant(['disconnect']) },
);

it('agrees with a simple model, through random edits, locks, commits and disconnects', async () => {
  const server = await serve({ yang: YANG });
  const observer = await server.connect();
  const clients = await Promise.all([0, 1, 2].map(() => server.connect()));
  const send = {
    edit: (client, store, key, value) =>
      client.edit(
        store,
        `<kv xmlns="urn:test" nc:operation="${value ? 'merge' : 'delete'}"><k>${key}</k>${value ? `<v>${value}</v>` : ''}</kv>`,
      ),
    commit: (client, confirmed) => client.commit(confirmed ? '<confirmed/>' : ''),
    cancel: (client) => client.rpc('<cancel-commit/>'),
    discard: (client) => client.rpc('<discard-changes/>'),
    lock: (client, store) => client.lock(store),
    unlock: (client, store) => client.unlock(store),
    async disconnect(client) {
      await client.drop();
      const sessions = `/ncm:netconf-state/sessions/session[session-id=${client.sessionId}]`;
      await vi.waitFor(async () => expect((await observer.get(sessions)).data).toBe(''), { timeout: 20_000 });
      // Writes take turns, so this refusal comes after the session's locks and commit were dealt with.
      await observer.unlock('running');
      clients[clients.indexOf(client)] = await server.connect();
      return { errors: [] };
    },
  };
  const read = async (store) =>
    Object.fromEntries([(await observer.getConfig(store)).data.kv ?? []].flat().map(({ k, v }) => [k, v]));

  const model = new Model();
  const outcomes = new Set();
  for (const [session, [name, ...args]] of fc.sample(fc.tuple(fc.nat(2), request), {
    seed: 4,
    numRuns: sized({ quick: 500, full: 1500 }),
  })) {
    const { errors } = await send[name](clients[session], ...args);
    const outcome = model[name](session, ...args);
    outcomes.add(`${name} ${outcome}`).add(errors[0]?.appTag);
    expect(
      [errors[0]?.tag ?? 'ok', await read('running'), await read('candidate')],
      `${name} ${args}`,
    ).toEqual([outcome, model.running, model.candidate]);
  }
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      'commit ok',
      'commit in-use',
      'cancel ok',
      'lock lock-denied',
      'unlock ok',
      'candidate-conflict',
      'must-violation',
    ]),
  );
});
