// The evaluation of one route must not hold the thread, however long the route or the chain.
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { compareRoutes } from '../../../routing/impact/tables/compare.js';
import { pairWithin } from '../../../routing/impact/tables/pairing.js';
import { Evaluator } from '../../../routing/policy/engine/evaluate.js';
import { evaluateTable } from '../../../routing/policy/engine/evaluate-table.js';
import { compileChain } from '../../../routing/policy/engine/program.js';
import { Automaton } from '../../../routing/policy/matching/automaton.js';
import { routeFromJson } from '../../../routing/routes/route-json.js';
import { tableOf } from '../../../routing/routes/table.js';
import { matchingPaths } from '../../support/patterns.js';
import { ACCEPT, bgpSet, ietf, Policies } from '../../support/policy.js';

const programOf = (config, policies = ['p']) =>
  runToEnd(
    compileChain(Policies.with().edit(config).state.libraries.ietf, {
      policies,
      defaultDisposition: 'reject-route',
    }),
  );

const pathOf = (length, last) => [...Array.from({ length }, (_, i) => 1 + (i % 500)), last].join(' ');
const route = (more) => routeFromJson({ prefix: '10.0.0.0/8', ...more });
const PATTERNS = Array.from({ length: 500 }, (_, i) => `${i + 1} .* 70000`);

/** Runs the work, and gives the most that automata have worked between two of its yields. */
function inTurns(work) {
  let [turn, longest, total] = [0, 0, 0];
  const { step } = Automaton.prototype;
  const spy = vi.spyOn(Automaton.prototype, 'step').mockImplementation(function (state, symbol) {
    const before = this.work;
    const next = step.call(this, state, symbol);
    turn += 1 + this.work - before;
    return next;
  });
  onTestFinished(() => spy.mockRestore());
  for (let turns = 1; ; turns++) {
    const { done, value } = work.next();
    [longest, total, turn] = [Math.max(longest, turn), total + turn, 0];
    if (done) return { value, turns, longest, total };
  }
}

function expectShortTurns({ longest, total }) {
  expect(total).toBeGreaterThan(500_000);
  expect(longest).toBeLessThan(210_000);
}

const evaluated = (program, { prefix, attributes }) =>
  inTurns(new Evaluator(program).evaluateInTurns(prefix, attributes));

describe('a long path against many patterns', () => {
  it.each([
    ['any', 70000, 'accept-route'],
    ['any', 70001, 'reject-route'],
    ['invert', 70000, 'reject-route'],
    ['invert', 70001, 'accept-route'],
  ])('is searched in short turns, for %s and a path that ends in %i', (option, last, disposition) => {
    const run = evaluated(
      programOf(matchingPaths(PATTERNS, option)),
      route({ 'as-path': pathOf(5000, last) }),
    );
    expect(run.value.disposition).toBe(disposition);
    expectShortTurns(run);
  });

  it('is searched in short turns for all', () => {
    const path = `${PATTERNS.map((_, i) => i + 1).join(' ')} ${pathOf(3000, 70000)}`;
    const run = evaluated(programOf(matchingPaths(PATTERNS, 'all')), route({ 'as-path': path }));
    expect(run.value.disposition).toBe('accept-route');
    expectShortTurns(run);
  });

  const table = () =>
    tableOf([70000, 70001, 70000].map((last, med) => route({ 'as-path': pathOf(3000, last), med })));

  it('is counted in short turns in a table', () => {
    const run = inTurns(evaluateTable(programOf(matchingPaths(PATTERNS)), table()));
    expect(run.value).toMatchObject({ accepted: 2, rejected: 1, hits: { 0: 2 } });
    expectShortTurns(run);
  });

  it('is compared in short turns in a preview', () => {
    const side = (option) => ({
      program: programOf(matchingPaths(PATTERNS, option)),
      environment: {},
      neighbors: [],
    });
    const pairing = pairWithin({ table: table(), selection: undefined }, 'both');
    const run = inTurns(compareRoutes({ before: side('any'), after: side('invert') }, [pairing], 1));
    expect(run.value).toMatchObject([
      { change: 'newly-rejected', routes: 2, examples: [{ after: { disposition: 'reject-route' } }] },
      { change: 'newly-accepted', routes: 1 },
    ]);
    expectShortTurns(run);
  });
});

it('removes many communities by pattern in short turns, and applies the other actions once', () => {
  const members = Array.from({ length: 300 }, (_, i) => `^${i}:.*[05]$`);
  const actions = {
    'set-metric': { 'metric-modification': 'add-metric', metric: 1 },
    'bgp-actions': { 'set-community': { options: 'remove', 'community-set-ref': 'c' } },
    ...ACCEPT,
  };
  const config = ietf({
    sets: { 'bgp-defined-sets': bgpSet('community', 'c', ...members) },
    policies: { p: [{ actions }] },
  });
  const community = Array.from({ length: 10_000 }, (_, i) => `${i % 250}:${Math.floor(i / 250)}`);
  const { value, turns } = evaluated(programOf(config), route({ community, metric: 10 }));
  expect([value.attributes.communities.length, value.attributes.metric]).toEqual([8000, 11]);
  expect(turns).toBeGreaterThan(5);
});

it('pauses within calls, and goes on where it was', () => {
  const add = { actions: { 'set-metric': { 'metric-modification': 'add-metric', metric: 1 } } };
  const twice = (name) => [1, 2].map(() => ({ conditions: { 'call-policy': name } }));
  const levels = Array.from({ length: 15 }, (_, i) => [`l${i}`, twice(`l${i + 1}`)]);
  const config = ietf({
    policies: { ...Object.fromEntries(levels), l15: [add], last: [{ actions: ACCEPT }] },
  });
  const { value, turns } = evaluated(programOf(config, ['l0', 'last']), route({}));
  expect(value).toMatchObject({ disposition: 'accept-route', attributes: { metric: 2 ** 15 } });
  expect(turns).toBeGreaterThan(20);
});

it.each([
  [{ 'as-path': '1 '.repeat(32_768) }, 'An AS path holds at most 32,767'],
  [{ community: Array.from({ length: 16_384 }, (_, i) => `1:${i}`) }, 'at most 16,383'],
])('refuses a route that BGP cannot carry', (members, message) => {
  expect(() => route(members)).toThrow(message);
});
