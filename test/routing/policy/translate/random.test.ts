import fc from 'fast-check';
import { expect, it } from 'vitest';
import { errorsOf } from '../../../support/data.js';
import { caseXml, randomCase, randomRoutes, routeJson } from '../../../support/random-policies.js';
import { sized } from '../../../support/size.js';
import { DEFAULT, DRAFT, decisions, translated } from '../../../support/translation.js';

const CASES = sized({ quick: 12, full: 40 });
const SEGMENTED = ['{1,2}', '(1 2) 12', '1 {2,12}', '[21,1] 2 {1}'];
const route = randomRoutes(32)
  .map(routeJson)
  .map((each, i) => ({ ...each, 'as-path': SEGMENTED[i] ?? each['as-path'] }));

const trees = (given) => caseXml(given).split(/(?=<routing-policy )/);

/** One mixed set in place of each pair. */
const asDraft = (text: string) =>
  text
    .replace(/<\/prefixes><\/prefix-set><prefix-set><name>\w<\/name><mode>ipv6<\/mode><prefixes>/g, '')
    .replaceAll('<mode>ipv4', '<mode>mixed')
    .replaceAll('mask-length', 'masklength');

/** Most of the generated OpenConfig patterns tell an AS set from a sequence. These forms do not. */
const blindToSegments = (text: string) =>
  text.replace(/(?<=<as-path-set-member>)[^<]*/g, (pattern) =>
    pattern
      .replace(/^\^(\d+)_$/, '^_$1_')
      .replace(/^_(\d+)\$$/, '_$1_$$')
      .replace(' (.* )?', '_+([0-9]+_+)*'),
  );

it.each([
  ['RFC 9067', 'openconfig', CASES, (given) => DEFAULT.edit(trees(given)[0])],
  ['OpenConfig', 'ietf', CASES / 3, (given) => DEFAULT.edit(blindToSegments(trees(given)[1]))],
  ['the draft', 'ietf', CASES, (given) => DRAFT.edit(asDraft(trees(given)[0]))],
  ['the draft', 'openconfig', CASES, (given) => DRAFT.edit(asDraft(trees(given)[0]))],
] as const)('random policies of %s decide alike in %s, and on the way back', (_, model, least, configure) => {
  let count = 0;
  for (const given of fc.sample(randomCase, { seed: 9067, numRuns: CASES })) {
    const source = configure(given);
    const errors = errorsOf(() => translated(source, model));
    for (const { path } of errors) expect(path).toContain('/as-path-set-member');
    if (errors.length > 0) continue;
    count++;
    const there = translated(source, model);
    const back = translated(there, model === 'ietf' ? 'openconfig' : 'ietf');
    const request = {
      policy: [...new Set(given.chain)],
      'default-policy': `${given.fallback}-route`,
      route,
    };
    const expected = decisions(source, request);
    expect(there.state.libraries[model].policies.size).toBe(4);
    expect(decisions(there, request)).toEqual(expected);
    expect(decisions(back, request)).toEqual(expected);
  }
  expect(count).toBeGreaterThanOrEqual(least);
});
