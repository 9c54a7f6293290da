import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { Pipeline } from '../../datastore/pipeline.js';
import { checkWhole } from '../../validation/whole.js';
import { rootCursor } from '../../yang/accessible-tree.js';
import { applyEdit } from '../../yang/data/edit.js';
import { EMPTY_NODE } from '../../yang/data/node.js';
import { edited, errorsOf, fragmentsOf, withTextPaths } from '../support/data.js';
import { randomEdit } from '../support/random-edits.js';
import { schemaOf } from '../support/schema.js';
import { sized } from '../support/size.js';

const text = (name, rest = '') => `leaf ${name} { type string; ${rest} }`;
const ref = (name, path, rest = '') => `leaf ${name} { type leafref { path "${path}"; } ${rest} }`;
const list = (name, body = '') => `list ${name} { key name; ${text('name')} ${body} }`;

const NAMEABLE = `leaf-list tag { type string; }
  ${list('port', `${text('note')} ${text('speed', `when "../note = 'a'"; default a;`)}`)}`;

const SCHEMAS = {
  'a target with several providers': `
    list set { key "name mode"; ${text('name')} ${text('mode')} }
    ${list('user', `${ref('by-name', '/set/name')} ${ref('by-mode', '/set/mode')}`)}`,
  'targets that are not keys, below a shared entry': list(
    'vrf',
    `${list('port', `container config { ${text('alias')} }`)} ${list('user', ref('port', '../../port/config/alias'))}
     ${ref('first', '../port/config/alias')}`,
  ),
  'keys that are leafrefs': `list entry { key name; ${ref('name', '../config/name')} container config { ${text('name')} } }`,
  'leafrefs with predicates': `
    ${list('port', `${list('unit', text('alias'))}`)}
    ${list('user', `${text('port')} ${ref('unit', '/port[name=current()/../port]/unit/name')} ${ref('alias', '/port[name=current()/../port]/unit/alias')}`)}`,
  'leafrefs in unions and leaf-lists': `
    leaf-list one { type string; } ${list('two')}
    leaf-list either { type union { type leafref { path "/one"; } type leafref { path "/two/name"; } type uint8; } }`,
  'a leafref to a leafref, with defaults': `
    leaf-list base { type string; default a; } ${ref('middle', '/base', 'default a;')} ${list('user', ref('to', '/middle', 'default a;'))}`,
  'defaults switched by when': `
    leaf on { type boolean; default true; }
    ${list('set', `container options { when "/on = 'true'"; ${text('alias', 'default a;')} }`)}
    ${list('user', ref('to', '/set/options/alias'))}`,
  'defaults switched by a choice': `
    container c { choice how { default one; ${text('one', 'default a;')} case two { ${text('two')} ${text('extra', 'default b;')} ${text('needed', 'mandatory true;')} } } }
    ${ref('to-one', '/c/one')} ${text('guard', `must "not(/c/extra = .)";`)}`,
  'cascading when': `
    ${text('first')}
    container c { ${text('second', `when "/first = 'a'"; default a;`)} }
    container d { ${text('third', `when "/c/second = 'a'"; default a;`)} }
    ${list('e', `${text('needed', `when "/d/third = 'a'"; mandatory true;`)} ${text('barred', 'when "not(/d/third)";')}`)}`,
  'when on uses, choices and cases': `
    grouping g { leaf-list some { type string; min-elements 1; max-elements 2; } }
    ${text('mode')}
    container c { uses g { when "../mode = 'a'"; } }
    container d { choice how { when "../mode = 'b'"; mandatory true; ${text('x')} case y { when "not(../c/some)"; choice inner { mandatory true; ${text('p')} ${text('q')} } ${text('r')} } } }`,
  'unique over defaults': `
    leaf on { type empty; }
    ${list(
      'group',
      list(
        'entry',
        `unique "ip options/port"; unique label; ${text('ip', 'default a;')} ${text('label')}
      container options { leaf port { when "/on"; type uint8; default 1; } }`,
      ),
    )}`,
  'deref()': `${list('port', text('kind'))} ${list('user', ref('port', '/port/name', `must "deref(.)/../kind != 'a'";`))}`,
  'count() and string values': `
    leaf most { type uint8; default 2; }
    container c { must "count(item) <= ../most"; ${list('item', text('note'))} }
    container d { ${text('x')} ${text('y')} } ${text('guard', `must "not(contains(/d, .))";`)}`,
  reorderings: `
    list rule { key name; ordered-by user; ${text('name')} leaf last { type empty; must "not(../following-sibling::rule)"; } }
    leaf-list order { type string; ordered-by user; } ${text('head', 'must ". = ../order[1]";')}`,
  'instance-identifiers': `${NAMEABLE} ${list('user', 'leaf to { type instance-identifier; }')}`,
  'deref() of an instance-identifier': `${NAMEABLE} leaf to { type instance-identifier; must "deref(.) != 'c'"; }`,
};
const IDENTIFIERS = [
  "/t:port[t:name='a']",
  "/t:port[t:name='b']/t:note",
  "/t:port[t:name='a']/t:speed",
  "/t:tag[.='a']",
];

/** Which of two clashing entries gets the blame depends on which came first. */
const summary = (errors) =>
  [
    ...new Set(
      errors.map(
        ({ tag, appTag, path }) =>
          `${tag} ${appTag} ${appTag === 'data-not-unique' ? path.replace(/\[[^[]*$/, '') : path}`,
      ),
    ),
  ].sort();

function wholeErrors(schema, tree) {
  const errors = [];
  runToEnd(checkWhole(rootCursor(schema, tree), (error) => errors.push(error)));
  return withTextPaths(errors);
}

describe('validation from a change finds what validation of the whole tree finds', () => {
  it.each(Object.entries(SCHEMAS))('%s', (_, yang) => {
    const schema = schemaOf(yang);
    const pipeline = new Pipeline(schema, []);
    const verdicts = { valid: 0, invalid: 0 };
    const commit = fc.array(fc.tuple(randomEdit(schema, IDENTIFIERS), fc.boolean()), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(fc.array(commit, { minLength: 40, maxLength: 40 }), (commits) => {
      let valid = runToEnd(pipeline.prepare(undefined, EMPTY_NODE));
      for (const edits of commits) {
        let tree = valid.tree;
        for (const [xml, settles] of edits) {
          // Without the side effects of an edit, nodes with a false `when` are left for validation to find.
          const raw = () =>
            runToEnd(applyEdit(schema, tree, fragmentsOf(schema, xml)[0], { report: () => undefined }));
          errorsOf(() => {
            tree = settles ? edited(schema, tree, xml) : raw();
          });
        }
        const expected = summary(wholeErrors(schema, tree));
        expect(summary(errorsOf(() => runToEnd(pipeline.prepare(undefined, tree))))).toEqual(expected);
        expect(
          summary(
            errorsOf(() => {
              valid = runToEnd(pipeline.prepare(valid, tree));
            }),
          ),
        ).toEqual(expected);
        verdicts[expected.length === 0 ? 'valid' : 'invalid']++;
      }
    });
    fc.assert(property, {
      seed: 3,
      numRuns: sized({ quick: 10, full: 25 }),
      endOnFailure: true,
    });
    expect(verdicts.valid).toBeGreaterThan(100);
    expect(verdicts.invalid).toBeGreaterThan(10);
  });
});
