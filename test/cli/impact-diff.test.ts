import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { moduleText } from '../support/schema.js';

const BODY = `import ietf-netconf-acm { prefix nacm; }
import openconfig-extensions { prefix oc-ext; }
import iana-crypt-hash { prefix ianach; }
container top {
  leaf motto { type string; }
  leaf-list tag { type string; }
  list pen {
    key name; ordered-by user;
    leaf name { type string; }
    leaf size { type uint8; }
    leaf pin { type string; nacm:default-deny-all; }
    leaf hashed { type string; oc-ext:openconfig-hashed-value; }
    leaf md5 { type ianach:crypt-hash; }
    leaf-list ink { type uint16; }
    anydata notes;
  }
  list token { key text; leaf text { type string; nacm:default-deny-all; } leaf use { type string; } }
  leaf favourite { type leafref { path "../token/text"; } }
}`;

function diff(before, after, ...flags) {
  const cwd = scratch({
    'yang/test.yang': moduleText('test', BODY),
    'yang/iana-crypt-hash.yang': moduleText('iana-crypt-hash', 'typedef crypt-hash { type string; }'),
    old: JSON.stringify({ 'test:top': before }),
    new: JSON.stringify({ 'test:top': after }),
  });
  const { stdout, stderr } = signalbox(
    ['impact', 'old', 'new', '--yang-dir', 'yang', '--module', 'test', ...flags],
    { cwd },
  );
  expect(stderr).toBe('');
  if (flags.includes('--json')) return JSON.parse(stdout)['configuration-diff'];
  return /^(### )?Configuration: .*/ms.exec(stdout)?.[0];
}

const range = (length) => Array.from({ length }, (_, n) => n);
const BEFORE = {
  motto: 'a b',
  tag: ['x'],
  pen: [{ name: 'a', size: 1 }, { name: 'b' }, { name: 'c' }, { name: 'gone', size: 4 }],
};
const AFTER = {
  tag: ['y'],
  pen: [{ name: 'c' }, { name: 'a', size: 2 }, { name: 'new', size: 3, ink: range(9) }, { name: 'b' }],
};

it('shows values, places, and what whole entries hold', () => {
  expect(diff(BEFORE, AFTER)).toBe(`Configuration: 7 differences
  In test
    removed motto: "a b"
    removed tag: x
    removed pen "gone"
      size: 4
    added tag: y
    moved pen "c", in first place
    added pen "new", after "a"
      size: 3
${range(7)
  .map((n) => `      ink: ${n}\n`)
  .join('')}      and 2 more
  In test, pen "a"
    changed size: 1 -> 2
`);
});

it('gives the same as JSON', () => {
  expect(diff(BEFORE, AFTER, '--json')).toEqual(
    expect.arrayContaining([
      { operation: 'removed', path: '/test:top/motto', before: 'a b' },
      { operation: 'changed', path: "/test:top/pen[name='a']/size", before: 1, after: 2 },
      { operation: 'moved', path: "/test:top/pen[name='c']", follows: null },
      {
        operation: 'added',
        path: "/test:top/pen[name='new']",
        follows: "/test:top/pen[name='a']",
        content: [{ path: 'size', value: 3 }, ...range(7).map((n) => ({ path: `ink[.='${n}']` }))],
        'more-content': 2,
      },
    ]),
  );
});

it('has nothing to show for the same data in another order', () => {
  const sides = [{ tag: ['x', 'y'] }, { tag: ['y', 'x'] }];
  expect([diff(...sides), diff(...sides, '--json')]).toEqual([undefined, []]);
});

it('keeps values as text in Markdown', () => {
  expect(diff({ motto: '@all' }, { motto: '<b>\n# x' }, '--markdown')).toContain(
    '  - changed motto: `@all` -&gt; `<b>\\n# x`\n',
  );
});

it('cuts a long diff with counts, and keeps it whole in JSON', () => {
  const pens = (ink) => ({ pen: range(7).map((n) => ({ name: `p${n}`, ink })) });
  const sides = [pens([1000]), pens(range(12))];
  const text = diff(...sides);
  expect(text).toMatch(/^Configuration: 91 differences\n/);
  expect(text.match(/^ {4}(added|removed)/gm)).toHaveLength(50);
  expect(text).toMatch(/\n {4}and 3 more: 3 added\n {2}and 26 more: 2 removed, 24 added\n$/);
  expect(diff(...sides, '--json')).toHaveLength(91);
});

it('lets no flood of removals hide an addition', () => {
  expect(diff({ tag: range(20).map(String) }, { tag: ['new'] })).toMatch(
    /\n {4}added tag: new\n {4}and 11 more: 11 removed\n$/,
  );
});

it.each([[[]], [['--markdown']], [['--json']]])('tells of secrets and prints none, with %j', (flags) => {
  const pen = (name, n) => ({
    name,
    pin: `hush${n}`,
    hashed: `hush${n}`,
    md5: `hush${n}`,
    notes: { 'test:x': `hush${n}` },
  });
  const side = (n) => ({
    pen: [pen('kept', n), pen(`only${n}`, n)],
    token: [{ text: `hush${n}` }, { text: 'hush', use: `use${n}` }],
    favourite: `hush${n}`,
  });
  const shown = JSON.stringify(diff(side(1), side(2), ...flags));
  expect(shown).not.toContain('hush');
  expect(shown.match(/secret/g)).toHaveLength(3 * 3 + 2);
});
