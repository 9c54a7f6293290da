// A model with every way in which one change can show elsewhere, and an application that gives state for it.

import { forEachDifference, SortedMap } from '../../../base/sorted-map.js';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { ifReadable, mention } from '../../../datastore/disclosure.js';
import { providersOf } from '../../../datastore/providers.js';
import { xpathFilter } from '../../../datastore/read/filter.js';
import { StateList } from '../../../datastore/state-source.js';
import { UserRights } from '../../../service/access/rights.js';
import { parseRulePath } from '../../../service/access/rule-path.js';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { compareValues } from '../../../yang/value.js';
import { subtree } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';

const ORIGIN = `module ietf-origin { yang-version 1.1; namespace "urn:origin"; prefix or;
  import ietf-yang-metadata { prefix md; }
  identity origin; identity intended { base origin; } identity default { base origin; }
  md:annotation origin { type identityref { base origin; } } }`;

export const schema = schemaOf(
  `grouping settings {
     leaf mtu { type uint8; default 2; }
     leaf fast { when "../mtu = 3"; type boolean; default true; }
     leaf-list tag { type string; }
   }
   leaf mode { type string; }
   container yard {
     list port {
       key name;
       leaf name { type string; }
       leaf kind { type string; }
       leaf speed { when "/mode = 'a'"; type uint8; default 1; }
       container config { uses settings; }
       container state { config false; uses settings; leaf up { type boolean; } }
       list step { key id; ordered-by user; leaf id { type uint8; } leaf cost { type uint8; default 1; } }
       container counters { config false; leaf packets { type uint32; default 0; } }
     }
     choice shape {
       default round;
       container round { leaf radius { type uint8; default 3; } }
       container square { leaf side { type uint8; } }
     }
     container gate { presence open; leaf-list hour { type uint8; default 1; default 2; } }
     leaf-list queue { type string; ordered-by user; }
   }
   container tables {
     config false;
     list table {
       key name;
       leaf name { type string; }
       leaf size { type uint32; }
       list route {
         key "net length";
         leaf net { type uint32; }
         leaf length { type uint8; }
         leaf metric { type uint8; default 1; }
         leaf-list mark { type string; }
       }
     }
   }
   list log { config false; leaf line { type string; } }
   leaf clock { config false; type uint32; }`,
  ORIGIN,
);

const compareKeys = (a, b) => a[0] - b[0] || (a[1] ?? -1) - (b[1] ?? -1);
export const NO_TABLES = new SortedMap(undefined, compareValues);

/** The tables with these routes put in, or taken out where they have no metric. */
export function withRoutes(tables, routes) {
  const next = tables.clone();
  for (const { table: name, ...route } of routes) {
    const table = { name, routes: next.get(name)?.routes.clone() ?? new SortedMap(undefined, compareKeys) };
    if (route.metric === undefined) table.routes.delete([route.net, route.length]);
    else table.routes.set([route.net, route.length], route);
    if (table.routes.size > 0) next.set(name, table);
    else next.delete(name);
  }
  return next;
}

const listRoutes = (routes) =>
  new StateList({
    entry: (key) => routes.get(key),
    entries: (after) => routes.values(after),
    describe: ({ net, length, metric }) => ({
      net,
      length,
      metric: metric > 1 ? metric : undefined,
      mark: metric === 3 ? ['a', 'a'] : undefined,
    }),
  });

export const tablesSource = {
  parent: '/',
  children: ['test:tables'],
  read: (_, tables) => ({
    'test:tables': {
      table: new StateList({
        entry: ([name]) => tables.get(name),
        entries: (after) => tables.values(after?.[0]),
        describe: ({ name, routes }) => ({ name, size: routes.size, route: listRoutes(routes) }),
      }),
    },
  }),
  *changes(before, after) {
    const [changed, paths] = [[], []];
    yield* forEachDifference(before, after, (...pair) => changed.push(pair));
    for (const [old, current] of changed) {
      const { name } = current ?? old;
      paths.push(...mention(schema, old && current ? 'tables/table/size' : 'tables/table', name));
      if (!old || !current) continue;
      yield* forEachDifference(old.routes, current.routes, (was, is) => {
        const { net, length } = is ?? was;
        paths.push(...mention(schema, 'tables/table/route', name, net, length));
      });
    }
    return paths;
  },
};

/** It tells of a node that a user may be denied. */
export const portSource = {
  parent: '/test:yard/port',
  children: ['state'],
  mentionsWithin: ['/test:yard/port'],
  read(port, tables, access) {
    const up = ifReadable(access, tables.has(port.text('name')), [port]);
    return { state: { up } };
  },
  *changes(before, after) {
    const paths = [];
    yield* forEachDifference(before, after, (old, current) => {
      if (!old || !current) paths.push(...mention(schema, 'yard/port', (old ?? current).name));
    });
    return paths;
  },
};

/** It does not tell what has changed. */
export const logSource = {
  parent: '/',
  children: ['test:log'],
  read: (root, tables) => ({
    'test:log': [root.text('mode'), ...tables.keys()].filter(Boolean).map((line) => ({ line })),
  }),
};

let ticks = 0;
export const VOLATILE = [
  { parent: '/', children: ['test:clock'], read: () => ({ 'test:clock': ticks++ }) },
  { parent: '/test:yard/port', children: ['counters'], read: () => ({ counters: { packets: ticks++ } }) },
];

export function sourceOf(
  { tree = [], tables = NO_TABLES },
  {
    view = 'operational',
    access = FULL_ACCESS,
    sources = [tablesSource, portSource, logSource],
    providers = [],
  } = {},
) {
  const snapshot = { root: rootCursor(schema, tree), stateOf: () => tables };
  const bound = view === 'configuration' ? [] : providersOf([{ sources, providers }], snapshot, access);
  return { schema, tree, view, providers: bound };
}

export const filterOf = (text) => (text.startsWith('<') ? subtree(text) : xpathFilter(schema, text, []));

/** The rights of a user who may read all but these. */
export function denying(paths) {
  if (paths.length === 0) return FULL_ACCESS;
  const rules = paths.map((path) => ({
    target: { kind: 'data', ...parseRulePath(schema, path) },
    operations: ['read'],
    permit: false,
  }));
  const groups = new Map([['all', new Set(['ann'])]]);
  const ruleSet = { enabled: true, defaults: { read: true }, groups, lists: [{ groups: ['*'], rules }] };
  return new UserRights(schema, 'ann', ruleSet, () => {});
}
