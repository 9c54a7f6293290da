// The verdicts on whole subtrees, which are what lets reads and commits skip the data.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { Pipeline } from '../../../datastore/pipeline.js';
import { checkWriteAccess } from '../../../datastore/write-access.js';
import { AccessControl } from '../../../service/access/access-control.js';
import { ACCESS_RULES } from '../../../service/access/rules.js';
import { loadSchema } from '../../../yang/compiler/load.js';
import { findDescendant } from '../../../yang/schema/navigate.js';
import { edited, parsed } from '../../support/data.js';
import { moduleText, sourcesOf } from '../../support/schema.js';
import { deny, desk, group, nacm, permit, ruleList, SITE, site, YANG } from './nacm.js';

const schema = loadSchema({
  modules: [{ name: 'test' }, ...ACCESS_RULES.modules],
  sources: sourcesOf(moduleText('test', YANG, 't')),
});
const pipeline = new Pipeline(schema, [ACCESS_RULES]);
const prepare = (xml) => runToEnd(pipeline.prepare(undefined, parsed(schema, xml)));
const rulesXml = (rules) => nacm(group('staff', 'ann') + ruleList('main', 'staff', rules));
const rightsUnder = (rules) => new AccessControl().rightsOf('ann', prepare(rulesXml(rules)));

describe('permitsSubtree', () => {
  // One value of each key is named by no rule, so these instances stand for all that there could be.
  const KEYS = {
    desk: [1, 2, 3].flatMap((floor) => ['ann', 'bob', 'cy'].map((owner) => [floor, owner])),
    queue: [['ann'], ['cy']],
  };
  const pathsFrom = (path) => [
    path,
    ...(path.at(-1).schema.children ?? []).flatMap((child) =>
      (KEYS[child.name] ?? [undefined]).flatMap((keys) => pathsFrom([...path, { schema: child, keys }])),
    ),
  ];
  const everyPath = pathsFrom([{ schema: findDescendant(schema, '/test:site') }]);
  const deskPath = fc
    .tuple(
      fc.constantFrom('', "[floor='1']", "[floor='2']"),
      fc.constantFrom('', '[owner=$USER]', "[owner='bob']"),
      fc.constantFrom('', '', '/pin', '/owner'),
    )
    .map((parts) => `/t:site/desk${parts.join('')}`);
  const rule = fc.record({
    path: fc.oneof(deskPath, fc.constantFrom('/', '/t:site', '/t:site/vault', '/t:site/queue[.=$USER]')),
    action: fc.constantFrom('permit', 'deny'),
  });

  it('is true only if all below is permitted, and always then where no keys are left open', () => {
    const property = fc.property(
      fc.array(rule, { maxLength: 5 }),
      fc.constantFrom('read', 'update'),
      (rules, permission) => {
        const rights = rightsUnder(rules);
        for (const path of everyPath) {
          const truth = pathsFrom(path).every((below) => rights.permits(permission, below));
          if (path.length > 1 || !truth) expect(rights.permitsSubtree(permission, path)).toBe(truth);
        }
      },
    );
    fc.assert(property, { seed: 8341, numRuns: 200 });
  });

  it('lets the check of a commit ask as many questions of a large list as of a small one', () => {
    const questions = (size) => {
      const rights = rightsUnder([
        deny('*', { path: "/t:site/desk[owner='boss']" }),
        permit('*', { path: '/t:site/desk' }),
      ]);
      const before = parsed(schema, site(Array.from({ length: size }, (_, i) => desk(1, `u${i}`)).join('')));
      const after = edited(schema, before, site(desk(1, 'u3', '<pin>1</pin>')));
      let asked = 0;
      const counting = (method) => (permission, path) => ++asked && rights[method](permission, path);
      const access = { permits: counting('permits'), permitsSubtree: counting('permitsSubtree') };
      runToEnd(checkWriteAccess(access, schema, before, after));
      return asked;
    };
    expect(questions(2000)).toBe(questions(10));
  });
});

it('compiles the rules again only when /nacm changes', () => {
  const first = prepare(rulesXml([deny('read')]) + SITE.replace(/<note.*<\/note>/, ''));
  const rulesAfter = (xml) =>
    runToEnd(pipeline.prepare(first, edited(schema, first.tree, xml))).stateOf(ACCESS_RULES);
  expect(rulesAfter(site('<name>other</name>'))).toBe(first.stateOf(ACCESS_RULES));
  expect(rulesAfter(nacm(group('staff', 'bob')))).not.toBe(first.stateOf(ACCESS_RULES));
});
