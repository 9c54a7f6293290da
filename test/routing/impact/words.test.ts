import { expect, it } from 'vitest';
import { percent } from '../../../routing/impact/report/words.js';

it.each([
  [2, 9, undefined, '22.22%'],
  [2, 3, undefined, '66.67%'],
  [1, 1_000_000, undefined, '0.01%'],
  [2, 9, 22.22, '22.23%'],
  [2, 9, 50, '22.22%'],
])('words %i of %i, beside a limit of %s percent, as %s', (part, whole, limit, text) => {
  expect(percent(part, whole, limit)).toBe(text);
});
