import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/impact/', import.meta.url));
const [edge, mistaken, corrected] = ['edge', 'mistaken', 'corrected'].map((name) =>
  readFileSync(`${EXAMPLE}${name}.xml`, 'utf8'),
);
const ROUTES = ['--routes-dir', `${EXAMPLE}routes`];

/** The new configuration is a directory: the old one, and then an edit. */
function impact(edit, flags, old = edge) {
  const cwd = scratch({ 'old.xml': old, 'new/1.xml': old, 'new/2.xml': edit, 'new/notes.txt': 'left alone' });
  return signalbox(['impact', 'old.xml', 'new', ...flags], { cwd });
}

it('prints the report, and exits with 0 when no interlock breaks', () => {
  const { status, stdout } = impact(corrected, ROUTES);
  expect(stdout).toContain('Context "transit-a", import: 8 modified of 8 routes');
  expect(stdout).not.toContain('newly accepted');
  expect(status).toBe(0);
});

it('prints JSON with counts as numbers, and exits with 1 when an interlock breaks', () => {
  const { status, stdout } = impact(mistaken, [...ROUTES, '--json', '--examples', '0']);
  expect(JSON.parse(stdout)).toMatchObject({
    'newly-accepted': 7,
    'newly-rejected': 0,
    modified: 15,
    violation: [{ interlock: 'no-leak' }, { interlock: 'no-leak' }],
    context: [
      { name: 'customer', direction: 'export', modified: 7 },
      { name: 'transit-a', direction: 'import', modified: 8 },
      { name: 'transit-b', direction: 'export', group: [{ routes: 7, example: [] }] },
    ],
  });
  expect(status).toBe(1);
});

it('prints Markdown in which names stay text', () => {
  const { stdout } = impact(mistaken, [...ROUTES, '--markdown'], edge.replace('>customers<', '>**@all**<'));
  expect(stdout).toContain('  - after: accepted by policy `to-transit`, statement `**@all**`\n');
});

it('does not pass a change that it could not evaluate, even without interlocks', () => {
  const { status, stdout } = impact(corrected, [], edge.replace(/<interlocks.*<\/interlocks>/s, ''));
  expect([status, stdout]).toEqual([1, expect.stringContaining('no --routes-dir was given')]);
});

it('names the file and line of an invalid configuration, and refuses two formats', () => {
  const invalid = impact(
    corrected.replace(/<communities>.*<\/communities>/, '<community-set-ref>nobody</community-set-ref>'),
    ROUTES,
  );
  expect(invalid).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^new\/2\.xml:13:.*nobody/),
  });
  expect(impact(corrected, ['--json', '--markdown']).status).toBe(2);
});

it('lists the guards that are removed or weakened, in every format', () => {
  const cwd = scratch({
    'old.xml': edge,
    'bare.xml': edge.replace(/<interlocks.*<\/interlocks>/s, ''),
    'open.xml':
      edge +
      '<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><enable-nacm>false</enable-nacm></nacm>',
  });
  const run = (name, ...flags) => signalbox(['impact', 'old.xml', name, ...ROUTES, ...flags], { cwd });
  const { status, stdout } = run('bare.xml');
  expect([status, stdout]).toEqual([0, expect.stringContaining('Interlock "no-leak" is removed')]);
  expect(stdout).not.toMatch(/no change/i);
  expect(run('bare.xml', '--markdown').stdout).toContain(
    '### Guards removed or weakened\n\n- Interlock `no-leak` is removed',
  );
  expect(JSON.parse(run('open.xml', '--json').stdout)['weakened-interlock']).toEqual(
    ['no-leak', 'steady'].map((interlock) => ({
      interlock,
      change: 'weakened',
      loss: [expect.stringContaining('access control is switched off')],
    })),
  );
});

it.each([[[]], [['--markdown']], [['--json']]])(
  'escapes line breaks and invisible characters in names, with %j',
  (flags) => {
    const odd = 'a&#10;b&#x202e;c&#x200b;d&#x9b;';
    const old = edge
      .replace('no-leak', odd)
      .replace('<description>', `<description>${odd}`)
      .replace('>customers<', `>${odd}<`);
    const { stdout } = impact(mistaken, [...ROUTES, ...flags], old);
    expect(stdout).toContain('b\\u202ec\\u200bd\\u009b');
    expect(stdout).not.toMatch(/a\nb|[\u202e\u200b\u009b]/);
  },
);

it.each([
  [
    'prepends to all that is announced',
    '<set-as-path-prepend><repeat-n>3</repeat-n></set-as-path-prepend>',
    'to-transit',
    /Interlock "steady" .* would modify 3 of its 12 routes/,
  ],
  [
    "gives a customer's routes a provider's tag",
    '<set-community><options>add</options><communities>64496:300</communities></set-community>',
    'from-customer',
    /Interlock "steady" .*"scrubbed".*community: expected 64496:100, got 64496:100 64496:300/,
  ],
])("refuses, by the example's interlocks, a change that %s", (_, action, policy, refusal) => {
  const edit = `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy" xmlns:y="urn:ietf:params:xml:ns:yang:1">
    <policy-definitions><policy-definition><name>${policy}</name><statements><statement y:insert="first">
      <name>first</name>
      <actions><bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">${action}</bgp-actions></actions>
    </statement></statements></policy-definition></policy-definitions>
  </routing-policy>`;
  expect(impact(edit, ROUTES)).toMatchObject({ status: 1, stdout: expect.stringMatching(refusal) });
});

it('lets an override pass, and still shows what it overrides', () => {
  const run = (...flags) => impact(mistaken, [...ROUTES, '--override', 'Ticket 4711', ...flags]);
  const { status, stdout } = run();
  expect([status, ...stdout.split('\n').slice(0, 3)]).toEqual([
    0,
    'This change overrides interlocks',
    '  Reason: "Ticket 4711"',
    expect.stringMatching(/^ {2}Interlock "no-leak" .* is overridden: .*would newly accept/),
  ]);
  expect(stdout).not.toContain('refuse');
  expect(run('--markdown').stdout).toContain(
    '### This change overrides interlocks\n\n- Reason: `Ticket 4711`',
  );
  expect(JSON.parse(run('--json').stdout)).toEqual({
    ...JSON.parse(impact(mistaken, [...ROUTES, '--json']).stdout),
    override: 'Ticket 4711',
  });
});

it('tells of an override that is not needed, and overrides nothing but interlocks', () => {
  const override = ['--override', 'Ticket 4711'];
  expect(impact(corrected, [...ROUTES, ...override]).stdout).toMatch(
    /^This change breaks no interlock.\n\nThe override is not needed.\n/,
  );
  expect(impact(corrected, override).status).toBe(1);
  expect(impact('<config><nonsense/></config>', [...ROUTES, ...override]).status).toBe(1);
});

it.each(['', ' \n', 'x'.repeat(4097), 'a\x01'])(
  'refuses a reason that a server would refuse: %#',
  (reason) => {
    expect(impact(mistaken, [...ROUTES, '--override', reason])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('--override needs a reason'),
    });
  },
);
