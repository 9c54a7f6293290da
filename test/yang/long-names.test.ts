// Each would take hours if its cost grew with the square of the length.
import { expect, it } from 'vitest';
import { closest } from '../../base/text/suggest.js';
import { moduleErrorsOf, schemaOf } from '../support/schema.js';

const LONG = 2_000_000;

it.each([
  ['target', `deviation "/t:${'a'.repeat(LONG)}" { deviate not-supported; }`],
  ['bound', `leaf a { type decimal64 { fraction-digits 1; range "0.${'0'.repeat(LONG)}1"; } }`],
])('refuses a module with a very long %s', (_, body) => {
  expect(moduleErrorsOf(() => schemaOf(body))).toHaveLength(1);
});

it('suggests nothing for a very long name', () => {
  expect(closest('a'.repeat(LONG), [`${'a'.repeat(LONG)}b`])).toBeUndefined();
});
