import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import { BAD_MODULES } from '../../support/bad-modules.js';
import { moduleErrorsOf, schemaOf, sourcesOf } from '../../support/schema.js';

describe('a bad module', () => {
  it.each(BAD_MODULES)('is refused with one error: $source', ({ texts, message }) => {
    const errors = moduleErrorsOf(() =>
      loadSchema({ modules: [{ name: 'test' }], sources: sourcesOf(...texts) }),
    );
    expect(errors).toEqual([expect.stringMatching(/^\w+\.yang:\d+:\d+: /)]);
    expect(errors[0]).toContain(message);
  });

  it('has its faults of grammar and of meaning reported together, in file order', () => {
    const body = `
      leaf a { type uint8; default 300; }
      container b { config maybe; uses nothing; }
      leef c;
      leaf d { type leafref { path "../e"; } }`;
    expect(moduleErrorsOf(() => schemaOf(body)).map((error) => error.split(' ', 3).join(' '))).toEqual([
      'test.yang:2:28: The default',
      'test.yang:3:21: The argument',
      'test.yang:3:35: The grouping',
      'test.yang:4:7: "leef" is',
      'test.yang:5:31: The path',
    ]);
  });

  it('has a fault in a grouping reported once, however often it is used', () => {
    const body = 'grouping g { leaf x { type nothing; } } container a { uses g; } container b { uses g; }';
    expect(moduleErrorsOf(() => schemaOf(body))).toHaveLength(1);
  });

  it('is refused for a typedef that nothing uses', () => {
    expect(moduleErrorsOf(() => schemaOf('typedef a { type int8; default 200; }'))).toEqual([
      expect.stringContaining('The default "200" does not fit typedef "a".'),
    ]);
  });
});
