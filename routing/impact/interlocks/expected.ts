// The `expect` guards: a route, and what the chain must make of it.

import { due, type Work } from '../../../base/index.js';
import type { Rule } from '../../../validation/index.js';
import type { Cursor, Json, JsonObject, ParentSchema } from '../../../yang/index.js';
import { rootOf, toJson } from '../../../yang/index.js';
import type { Attachment, Direction, Expectation, Outcome, PolicyState } from '../../policy/index.js';
import {
  checkIdentities,
  describeVerdict,
  differencesFrom,
  evaluateIn,
  findRib,
  PathMaker,
  parseExpectation,
  validateIfLoaded,
} from '../../policy/index.js';
import { type Route, routeFromJson, tableOf } from '../../routes/index.js';
import { attachmentIn } from '../comparison.js';
import { quoted } from '../report/words.js';
import { INTERLOCKS } from '../sources.js';

export interface Expected {
  readonly name: string;
  readonly from: string | undefined;
  readonly route: Route;
  readonly expectation: Expectation;
}

/** How a route fares against what is expected of it. */
export interface Finding {
  /** To follow "is". */
  readonly verdict: string;
  readonly differences: readonly string[];
}

function readJson(entry: Cursor, name: string): JsonObject {
  const container = entry.get(name);
  return container ? toJson(container.schema as ParentSchema, container.node) : {};
}

/** Throws a SyntaxError, but not for an entry that `EXPECT_RULE` has passed. */
export function readExpected(entry: Cursor): Expected {
  const { absent = [], ...result } = readJson(entry, 'result');
  const members: Record<string, Json | undefined> = { ...result };
  for (const name of absent as readonly string[]) {
    if (name in members)
      throw new SyntaxError(`"${name}" is expected both to have a value and to be absent.`);
    members[name] = null;
  }
  return {
    name: entry.text('name') ?? '',
    from: entry.text('from'),
    route: routeFromJson(readJson(entry, 'route')),
    expectation: parseExpectation(members),
  };
}

/** YANG types most attributes as strings, so their syntax is checked here. */
export const EXPECT_RULE: Rule<undefined> = {
  *check(change, report): Work<undefined> {
    for (const { after } of change.at(`${INTERLOCKS}/expect`)) {
      try {
        // An entry without a result fails its `must`.
        if (after?.get('result')?.implicit === false)
          checkIdentities(rootOf(after.schema), readExpected(after).route.attributes);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        const message = `The expected route ${quoted(after?.text('name') ?? '')}: ${error.message}`;
        report({ tag: 'invalid-value', path: after?.path(), message });
      }
      if (due()) yield;
    }
  },
};

/** The import by which a route enters a RIB: the one that is named, or else the first that lists its neighbor. */
function* findEntrance(
  state: PolicyState,
  rib: string,
  { from, route }: Expected,
): Work<Attachment | 'gone' | undefined> {
  if (from !== undefined) {
    const named = attachmentIn({ policy: state }, from, 'import');
    return named?.rib === rib ? named : 'gone';
  }
  const source = findRib(state, rib);
  const imports = source ? (yield* source.resolve()).definition.imports : [];
  return imports.find(({ neighbors }) => neighbors.includes(route.attributes.neighbor ?? ''));
}

/** Throws an `EvaluationError`. The state's VRPs are used only if they have been read. */
export function* tryExpected(
  state: PolicyState,
  context: string,
  direction: Direction,
  expected: Expected,
): Work<Finding> {
  const judge = (outcome: Outcome, verdict = describeVerdict(outcome)): Finding => ({
    verdict,
    differences: differencesFrom(expected.expectation, outcome),
  });
  const { prefix, attributes } = expected.route;
  const stopped: Outcome = {
    disposition: 'reject-route',
    decidedBy: undefined,
    rule: undefined,
    attributes,
    modified: false,
  };
  const attachment = attachmentIn({ policy: state }, context, direction);
  if (!attachment) return judge(stopped, 'in no context');
  let route = validateIfLoaded(state.vrps, expected.route, attachment.environment.localAs);
  const { rib } = attachment;
  const entrance =
    direction === 'export' && rib !== undefined ? yield* findEntrance(state, rib, expected) : undefined;
  if (entrance === 'gone')
    return judge(stopped, `not imported, since context ${quoted(expected.from ?? '')} is not in the RIB`);
  if (entrance) {
    const imported = yield* evaluateIn(entrance, route);
    if (imported.disposition === 'reject-route')
      return judge(
        imported,
        `${describeVerdict(imported)}, in the import of context ${quoted(entrance.context)}`,
      );
    const maker = yield* PathMaker.of({ attachment: entrance, table: tableOf([]) });
    route = { prefix, attributes: maker.make(imported.attributes) };
  }
  return judge(yield* evaluateIn(attachment, route));
}
