import type { Work } from '../../../base/index.js';
import type { InvalidPath, PathResult } from '../result.js';
import { type Choice, searchJointly } from './joint-search.js';
import { solve, solvedPath, unsolvedPath } from './path.js';
import type { Member } from './resources.js';

/**
 * The paths of one disjoint group, whose members come in the order of their claim. Each is admitted if it
 * and those admitted before it can all be disjoint, even if they must move for it.
 */
export function* disjointPaths(
  members: readonly Member[],
  searchLimit: number,
): Work<Map<Member, PathResult>> {
  const results = new Map<Member, PathResult>();
  const shared = { left: searchLimit };
  const admitted: Choice[] = [];
  let plan: readonly Choice[] = [];
  let inexact = false;
  for (const member of members) {
    const own = { left: searchLimit };
    const solution = yield* solve(member.problem, own);
    if (!solution) {
      results.set(member, unsolvedPath(member.problem, own.left < 0));
      continue;
    }
    const alone = { member, solution, banned: [] };
    const joint = shared.left < 0 ? undefined : yield* searchJointly([...admitted, alone], shared);
    if (!joint) {
      results.set(
        member,
        shared.left < 0 ? unsolvedPath(member.problem, true) : notDisjoint(member, admitted),
      );
      continue;
    }
    admitted.push(alone);
    plan = joint;
    inexact ||= own.left < 0 || shared.left < 0;
  }
  for (const { member, solution } of plan) results.set(member, solvedPath(member.problem, solution, inexact));
  return results;
}

function notDisjoint({ policy, type, problem }: Member, admitted: readonly Choice[]): InvalidPath {
  const others = new Set(admitted.map(({ member }) => member.policy).filter((other) => other !== policy));
  const group = problem.path.disjointness?.group;
  const reason = `No path is ${type}-disjoint from ${[...others].join(' and ')} in group-id ${group}.`;
  return { valid: false, reason };
}
