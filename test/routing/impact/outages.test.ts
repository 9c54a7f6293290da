import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { caller } from '../../support/configure.js';
import { errorsOfAsync, fragmentsOf } from '../../support/data.js';
import { impactOf, interlocks } from '../../support/impact.js';
import { sized } from '../../support/size.js';
import {
  bindingSid,
  dynamic,
  explicit,
  link,
  network,
  policy,
  router,
  sr,
  typed,
} from '../../support/sr-xml.js';

const LINKS = ['r1-r2', 'r1-r3', 'r2-r4', 'r3-r4'];
const checked = (label) => typed(1, { 'sid-value': label }, { validate: true });
const LISTS = { upper: [15012, checked(15024)], lower: [15013, checked(15034)] };
const GUARD = interlocks({ name: 'g', 'must-stay-up': { color: 1, endpoint: '10.0.0.4' } });

/** A square from r1 to r4, whose guarded policy has the candidate `paths`. */
function configuration({
  paths = ['upper'],
  down = [],
  absent = [],
  ids = {},
  lists = {},
  own = {},
  others = [],
}) {
  const marked = (id) => ({ enabled: !down.includes(id) });
  const links = LINKS.filter((id) => !absent.includes(id));
  const candidates = paths.map((path) => (path === 'dynamic' ? dynamic() : explicit(path)));
  return (
    network([
      ...[1, 2, 3, 4].map((n) => router(n, marked(`r${n}`))),
      ...links.map((id) => link(id[1], id[4], { id: ids[id] ?? id, ...marked(id) })),
    ]) +
    sr({ lists: { ...LISTS, ...lists }, policies: [policy(candidates, own), ...others] }) +
    GUARD
  );
}

const replace = (system, model) =>
  errorsOfAsync(
    system.datastores.copy(caller(), fragmentsOf(system.schema, configuration(model)), 'running'),
  );

/** What the last step is refused with. The others must pass. */
async function refusalOf(first, ...steps) {
  const system = await impactOf(configuration(first));
  for (const step of steps.slice(0, -1)) expect(await replace(system, step)).toEqual([]);
  return (await replace(system, steps.at(-1))).map(({ appTag, message }) => `${appTag}: ${message}`).join();
}

const BOTH = ['upper', 'lower'];
const LOOSE = { upper: [15012, 15024] };
const down = ['r2'];

describe('what comes with an outage', () => {
  it.each([
    [
      'paths deleted in the edit that marks',
      [{}, { paths: [], down }],
      'even with node "r2" up: no-candidate-path',
    ],
    ['paths deleted while it lasts', [{}, { down }, { paths: [], down }], 'even with node "r2" up'],
    ['paths deleted in the edit that ends it', [{ down }, { paths: [] }], 'would go down: no-candidate-path'],
    ['a policy shut while it lasts', [{ down }, { down, own: { 'admin-state': 'DOWN' } }], 'admin-down'],
    ['a segment list spoilt', [{ down }, { down, lists: { upper: [15099] } }], 'label 15099'],
    ['another link deleted', [{ down: ['r1-r2'] }, { down: ['r1-r2'], absent: ['r2-r4'] }], 'label 15024'],
    [
      'a move to labels that cross it',
      [{ down: ['r3-r4'] }, { down: ['r3-r4'], lists: { upper: [15013, 15034] } }],
      'cut after the first segment',
    ],
    [
      'labels cut by a deletion, with nothing down',
      [
        { lists: { upper: [15012, 16004] } },
        { lists: { upper: [15012, 16004] }, absent: ['r2-r4', 'r3-r4'] },
      ],
      'would go down: its path is cut',
    ],
    ['a link deleted in place of marking it', [{}, { absent: ['r1-r2'] }], 'would go down'],
    ['the marked link deleted', [{ down: ['r1-r2'] }, { absent: ['r1-r2'] }], 'even with link "r1-r2" up'],
    ['a link renamed and marked', [{}, { down: ['r1-r2'], ids: { 'r1-r2': 'other' } }], 'would go down'],
    [
      'one of two paths deleted while both are cut',
      [
        { paths: BOTH, down: ['r2', 'r3'] },
        { paths: ['lower'], down: ['r2', 'r3'] },
      ],
      'even with node "r2" up',
    ],
    [
      'its binding SID given to another policy',
      [
        { down, own: bindingSid(15500) },
        { down, own: bindingSid(15500), others: [policy([dynamic()], { color: 2, ...bindingSid(15500) })] },
      ],
      'local-label-setup-failed|15500',
    ],
  ])('is refused: %s', async (_, steps, reason) => {
    expect(await refusalOf(...steps)).toMatch(new RegExp(`^interlock-broken: Interlock "g".*(${reason})`));
  });

  it.each([
    ['the marking alone, and its end', [{}, { down: ['r1', 'r2', 'r2-r4'] }, { down }, {}]],
    [
      'a marking that cuts a list of labels',
      [{ lists: LOOSE }, { lists: LOOSE, down: ['r2-r4'], absent: ['r3-r4'] }],
    ],
    ['a repair', [{ down }, { down, paths: ['lower'] }]],
    ['a move in the edit that marks', [{}, { down, paths: ['lower'] }]],
    ['a move to a link that the edit marks up', [{ down: ['r1-r3'] }, { paths: ['lower'] }]],
    ['a path more', [{ down: ['r2', 'r3'] }, { down: ['r2', 'r3'], paths: BOTH }]],
    [
      'a spare path less',
      [
        { down, paths: BOTH },
        { down, paths: ['lower'] },
      ],
    ],
    ['a change elsewhere', [{}, { down, absent: ['r3-r4'], others: [policy([dynamic()], { color: 2 })] }]],
    [
      'a change to a policy that would not come back anyway',
      [
        { down, lists: { upper: [15099] } },
        { down, paths: [] },
      ],
    ],
  ])('passes: %s', async (_, steps) => {
    expect(await refusalOf(...steps)).toBe('');
  });
});

it.each([
  [6, []],
  [8, [{ appTag: 'interlock-unchecked' }]],
])('searches the ways in which %i cut hops can come back, or refuses', async (hops, errors) => {
  // Two links join each router to the next, so the policy can come back in 2^hops ways.
  const starts = Array.from({ length: hops }, (_, i) => i + 1);
  const chain = (enabled, metric) =>
    network([
      ...[...starts, hops + 1].map((n) => router(n)),
      ...starts.flatMap((n) =>
        ['a', 'b'].map((side) =>
          link(n, n + 1, {
            id: side + n,
            enabled,
            'te-metric': metric,
            'adjacency-sid': undefined,
            'reverse-adjacency-sid': undefined,
          }),
        ),
      ),
    ]);
  const id = { color: 1, endpoint: `10.0.0.${hops + 1}` };
  const system = await impactOf(
    chain(true, 1) +
      sr({ policies: [policy([dynamic()], id)] }) +
      interlocks({ name: 'g', 'must-stay-up': id }),
  );
  expect(await system.errors(chain(false, 1))).toEqual([]);
  expect(await system.errors(chain(false, 2))).toMatchObject(errors);
  expect(await system.errors(chain(true, 2))).toEqual([]);
});

describe('random edits', () => {
  const ELEMENTS = ['r2', 'r3', ...LINKS];
  const NEEDS = { upper: ['r1-r2', 'r2', 'r2-r4'], lower: ['r1-r3', 'r3', 'r3-r4'] };
  const toggled = (list, item) =>
    list.includes(item) ? list.filter((each) => each !== item) : [...list, item];
  const subsets = (items) =>
    items.reduce((all, item) => all.flatMap((some) => [some, [...some, item]]), [[]]);

  function isUp({ paths, absent }, outages) {
    const works = (way) => NEEDS[way].every((id) => !outages.includes(id) && !absent.includes(id));
    return paths.some((path) => (path === 'dynamic' ? BOTH.some(works) : works(path)));
  }

  /** Harm is a way for the outages to end, wholly or in part, in which only the old configuration is up. */
  function doesHarm(before, after) {
    const isOut = (model, id) => model.down.includes(id) && !model.absent.includes(id);
    const outages = ELEMENTS.filter(
      (id) => isOut(after, id) || (isOut(before, id) && after.absent.includes(id)),
    );
    return subsets(outages).some((lasting) => isUp(before, lasting) && !isUp(after, lasting));
  }

  const toggle = (member, items) =>
    fc.record({ member: fc.constant(member), item: fc.constantFrom(...items) });
  const edit = fc.array(
    fc.oneof(
      { weight: 3, arbitrary: toggle('down', ELEMENTS) },
      { weight: 2, arbitrary: toggle('paths', [...BOTH, 'dynamic']) },
      { weight: 1, arbitrary: toggle('absent', LINKS) },
    ),
    { minLength: 1, maxLength: 3 },
  );

  it('are refused just when a search of all recoveries finds harm', async () => {
    let model = { paths: BOTH, down: [], absent: [] };
    const system = await impactOf(configuration(model));
    const seen = { passed: 0, plain: 0, hidden: 0 };
    for (const toggles of fc.sample(edit, {
      seed: 5,
      numRuns: Number(process.env.SIGNALBOX_RUNS ?? sized({ quick: 100, full: 200 })),
    })) {
      const next = { ...model };
      for (const { member, item } of toggles) next[member] = toggled(next[member], item);
      const [error] = await replace(system, next);
      expect(error?.appTag, JSON.stringify([model, next])).toBe(
        doesHarm(model, next) ? 'interlock-broken' : undefined,
      );
      seen[!error ? 'passed' : error.message.includes('even with') ? 'hidden' : 'plain']++;
      if (!error) model = next;
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
  });
});
