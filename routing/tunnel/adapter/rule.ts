// What the tunnel modules accept but could not take effect. A reference is checked when either end changes.

import { due, type Work } from '../../../base/index.js';
import { mention } from '../../../datastore/index.js';
import { type Rule, refuse } from '../../../validation/index.js';
import type { Change, Cursor, Report } from '../../../yang/index.js';
import { describePath, type InstancePath } from '../../../yang/index.js';
import { policyKey, readPolicyId, POLICY as SR_POLICY } from '../../sr/index.js';
import {
  bindersOf,
  type Catalog,
  catalogAfter,
  EMPTY_CATALOG,
  findFilterUsers,
  type NextHopFilter,
} from '../catalog.js';
import { canonicalRdPattern } from '../filters.js';
import type { Clause } from '../model.js';
import {
  ACL,
  ACL_NAME,
  BINDING,
  INTERFACE,
  PREFIX_SET,
  PREFIX_SET_NAME,
  RD_FILTER,
  SELECTOR,
  SELECTOR_NODE,
  TUNNEL,
  TUNNEL_POLICY,
} from './places.js';
import { prefixSetNamed } from './prefix-sets.js';
import { definitionsAfter, readClauses } from './read.js';

/** The rule needs the catalog's indexes, so it builds the catalog, and the application takes it from here. */
export const TUNNEL_RULE: Rule<Catalog> = {
  *check(change: Change, report: Report, before: Catalog = EMPTY_CATALOG): Work<Catalog> {
    const catalog = yield* catalogAfter(before, yield* definitionsAfter(before, change));
    yield* checkBackers(change, catalog, report);
    yield* checkBindings(change, catalog, report);
    yield* checkNodes(change, catalog, report);
    yield* checkRdFilters(change, report);
    return catalog;
  },
};

/** As for a leafref (RFC 7950 §15.5). */
function dangles(report: Report, place: Cursor, target: string, mentions: InstancePath[] = []): void {
  const path = place.path();
  const message = `Invalid ${describePath(path)}: there is no ${target}.`;
  report({ tag: 'data-missing', appTag: 'instance-required', path, message, mentions });
}

function* checkBackers(change: Change, catalog: Catalog, report: Report): Work {
  const root = change.cursor;
  const names = new Set<string>();
  for (const { cursor } of change.at(INTERFACE)) {
    names.add(cursor.text('name') ?? '');
    if (due()) yield;
  }
  for (const { cursor, after } of catalog.tunnels.size > 0 ? change.at(SR_POLICY) : []) {
    for (const name of after ? [] : catalog.backedBy.membersOf(policyKey(readPolicyId(cursor))))
      names.add(name);
    if (due()) yield;
  }
  for (const name of names) {
    if (due()) yield;
    const course = catalog.tunnels.get(name)?.course;
    if (course?.kind !== 'sr-policy') continue;
    const { color, endpoint } = course.policy;
    const place = root.entry(INTERFACE, name)?.get(`${TUNNEL}/sr-policy`);
    if (place && endpoint && !root.entry(SR_POLICY, color, endpoint)) {
      const destination = mention(root, `${INTERFACE}/${TUNNEL}/destination`, name);
      dangles(report, place, `SR policy with color ${color} and endpoint ${endpoint}`, destination);
    }
  }
}

function* checkBindings(change: Change, catalog: Catalog, report: Report): Work {
  const root = change.cursor;
  const why = 'the interface is not a tunnel; give it the "tunnel" container of signalbox-tunnel';
  for (const { after } of change.at(`${TUNNEL_POLICY}/${BINDING}/tunnelInterface`)) {
    // A name that is no interface at all breaks the leafref.
    const named = after && root.entry(INTERFACE, after.value);
    if (after && named && !named.get(TUNNEL)) refuse(report, after, why, named);
    if (due()) yield;
  }
  for (const { before, after } of change.at(INTERFACE)) {
    if (due()) yield;
    if (!after || after.get(TUNNEL) || !before?.get(TUNNEL)) continue;
    const name = after.text('name') ?? '';
    for (const [policy, nextHop] of bindersOf(catalog, name)) {
      const bound = (tree: Cursor | undefined): Cursor | undefined =>
        tree?.entry(TUNNEL_POLICY, policy)?.entry(BINDING, nextHop)?.entry('tunnelInterface', name);
      // A new binding was reported above.
      const place = bound(change.before) && bound(root);
      if (place) refuse(report, place, why, after);
    }
  }
}

function* checkNodes(change: Change, catalog: Catalog, report: Report): Work {
  const root = change.cursor;
  const nodes = new Map<Cursor['data'], Cursor>();
  for (const { after } of change.at(`${SELECTOR}/${SELECTOR_NODE}`)) {
    if (after) nodes.set(after.data, after);
    if (due()) yield;
  }
  const addUsers = (kind: NextHopFilter, filter: Cursor): void => {
    for (const [selector, sequence] of findFilterUsers(catalog, kind, filter.text('name') ?? '')) {
      const node = root.entry(SELECTOR, selector)?.entry(SELECTOR_NODE, sequence);
      if (node) nodes.set(node.data, node);
    }
  };
  for (const { before, after } of catalog.selectors.size > 0 ? change.at(PREFIX_SET) : []) {
    if (before && (!after || after.text('mode') !== before.text('mode'))) addUsers('prefix-set', before);
    if (due()) yield;
  }
  for (const { before, after } of change.at(ACL)) {
    if (before && !after) addUsers('acl', before);
    if (due()) yield;
  }
  for (const node of nodes.values()) {
    for (const clause of readClauses(node)) checkFilter(node, clause, report);
    if (due()) yield;
  }
}

function checkFilter(node: Cursor, clause: Clause, report: Report): void {
  const { root } = node;
  if (clause.kind === 'acl' && !root.entry(ACL, clause.name)) {
    dangles(report, node.get(ACL_NAME) ?? node, `ACL named "${clause.name}" in signalbox-tunnel`);
  } else if (clause.kind === 'prefix-set' && !prefixSetNamed(root, clause.name, clause.family)) {
    const target = `IPv${clause.family} prefix set named "${clause.name}" in ietf-routing-policy`;
    dangles(report, node.get(PREFIX_SET_NAME[clause.family]) ?? node, target);
  }
}

function* checkRdFilters(change: Change, report: Report): Work {
  for (const { after } of change.at(`${RD_FILTER}/rule/route-distinguisher`)) {
    if (after && canonicalRdPattern(String(after.value)) === undefined) {
      const forms =
        'a route distinguisher such as 64500:1 or 192.0.2.1:1, nor a pattern such as 64500:* or *';
      refuse(report, after, `"${after.value}" is neither ${forms}`);
    }
    if (due()) yield;
  }
}
