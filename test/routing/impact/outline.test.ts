import { expect, it } from 'vitest';
import { quoted } from '../../../routing/impact/report/words.js';
import { item, toMarkdown, toText } from '../../../routing/shared/outline.js';

it.each([
  ['peer', '`peer`'],
  ['*a* | <b>x</b> [c](https://example.com)', '`*a* | <b>x</b> [c](https://example.com)`'],
  ['@everyone #1 :smile:', '`@everyone #1 :smile:`'],
  ['`a`` b', '``` `a`` b ```'],
  ['a" @b "c', '`"a\\" @b \\"c"`'],
  ['a\n# b\u202e', '`a\\n# b\\u202e`'],
])('keeps the name %j as text in Markdown', (name, span) => {
  expect(toMarkdown([item(`Context ${quoted(name)}, import`)])).toBe(`Context ${span}, import`);
});

it('puts whatever else is no plain word into a code span, quoted or not', () => {
  const line = 'Up (50%) via r1 > _r2_, www.example.com <img src=x> 10.0.0.0/8.';
  expect(toMarkdown([item('Title', item(line, 'below'))])).toBe(
    '### Title\n\n- Up (50%) via r1 &gt; `_r2_`, `www.example.com` `<img` `src=x>` `10.0.0.0/8`.\n  - below',
  );
});

it('lets no name steer a terminal or start a line', () => {
  expect(toText([item('a\u001b[2J', 'b\nc')])).toBe('a\\u001b[2J\n  b\\u000ac');
});
