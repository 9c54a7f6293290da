// The configuration in /nacm, as plain values.

import { due, type Work } from '../../base/index.js';
import type { Application } from '../../datastore/index.js';
import type { Rule } from '../../validation/index.js';
import type { Cursor } from '../../yang/index.js';
import { describePath, rootOf, valueText } from '../../yang/index.js';
import { parseRulePath, type RulePath } from './rule-path.js';

export const NACM_MODULE = 'ietf-netconf-acm';
export const NACM = `${NACM_MODULE}:nacm`;

const OPERATIONS = ['create', 'read', 'update', 'delete', 'exec'] as const;
export type AccessOperation = (typeof OPERATIONS)[number];

/** A name or a module that is undefined is the wildcard. */
type RuleTarget =
  | { readonly kind: 'anything' }
  | { readonly kind: 'rpc' | 'notification'; readonly name: string | undefined }
  | ({ readonly kind: 'data' } & RulePath);

export interface AccessRule {
  readonly module: string | undefined;
  readonly target: RuleTarget;
  readonly operations: readonly string[];
  readonly permit: boolean;
}

interface RuleList {
  readonly groups: readonly string[];
  readonly rules: readonly AccessRule[];
}

export interface RuleSet {
  readonly enabled: boolean;
  /** Whether to permit what no rule matches. */
  readonly defaults: Readonly<Record<'read' | 'write' | 'exec', boolean>>;
  readonly groups: ReadonlyMap<string, ReadonlySet<string>>;
  readonly lists: readonly RuleList[];
}

function unlessWildcard(text: string | undefined): string | undefined {
  return text === '*' ? undefined : text;
}

function readPath(leaf: Cursor): RulePath {
  return parseRulePath(rootOf(leaf.schema), valueText(leaf.value));
}

function readTarget(rule: Cursor): RuleTarget {
  const path = rule.get('path');
  if (path) return { kind: 'data', ...readPath(path) };
  for (const kind of ['rpc', 'notification'] as const) {
    const name = rule.text(`${kind}-name`);
    if (name !== undefined) return { kind, name: unlessWildcard(name) };
  }
  return { kind: 'anything' };
}

function readRule(rule: Cursor): AccessRule {
  return {
    module: unlessWildcard(rule.text('module-name')),
    target: readTarget(rule),
    operations: unlessWildcard(rule.text('access-operations'))?.split(' ') ?? OPERATIONS,
    permit: rule.text('action') === 'permit',
  };
}

/** From the root of a valid tree. */
function* readRuleSet(root: Cursor): Work<RuleSet> {
  const lists: RuleList[] = [];
  for (const list of root.all(`${NACM}/rule-list`)) {
    const rules: AccessRule[] = [];
    for (const rule of list.all('rule')) {
      rules.push(readRule(rule));
      if (due()) yield;
    }
    lists.push({ groups: list.values('group').map(valueText), rules });
  }
  const permits = (kind: string): boolean => root.text(`${NACM}/${kind}-default`) === 'permit';
  return {
    enabled: root.text(`${NACM}/enable-nacm`) !== 'false',
    defaults: { read: permits('read'), write: permits('write'), exec: permits('exec') },
    groups: new Map(
      Array.from(root.all(`${NACM}/groups/group`), (group) => [
        group.text('name') ?? '',
        new Set(group.values('user-name').map(valueText)),
      ]),
    ),
    lists,
  };
}

/** RFC 8341 §3.4.4, steps 4 to 6: for a user in no group, even the lists of the group `*` are passed over. */
export function rulesFor(user: string, { groups, lists }: RuleSet): AccessRule[] {
  if (![...groups.values()].some((members) => members.has(user))) return [];
  const isMember = (group: string): boolean => group === '*' || groups.get(group)?.has(user) === true;
  return lists.filter((list) => list.groups.some(isMember)).flatMap(({ rules }) => rules);
}

/** A mistyped path would match nothing, and so leave open what its rule was meant to protect. */
const rulePathsResolve: Rule<void> = {
  *check(change, report) {
    for (const { after } of change.at(`${NACM}/rule-list/rule/path`)) {
      if (!after) continue;
      try {
        readPath(after);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        const path = after.path();
        const message = `${describePath(path)} "${valueText(after.value)}" names no node: ${error.message}`;
        report({ tag: 'invalid-value', path, message });
      }
      if (due()) yield;
    }
  },
};

export const ACCESS_RULES: Application<RuleSet> = {
  name: 'access',
  modules: [{ name: NACM_MODULE }],
  rules: [rulePathsResolve],
  *prepare({ change, previous }) {
    return previous && !change.touches(NACM) ? previous : yield* readRuleSet(change.cursor);
  },
};
