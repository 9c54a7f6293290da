// JSON Lines: routes as people write them, the results of `evaluate --each --json`, or bgpkit-parser's elements.
import { isJsonObject, type Json, type JsonObject } from '../../../../yang/index.js';
import { routeFromJson } from '../../route-json.js';
import type { LineHooks } from '../decoder.js';
import type { RouteIntake } from '../intake.js';
import type { WarningKind } from '../tally.js';
import { applyBgpkitObject, isBgpkitObject } from './bgpkit.js';
import type { LineReader } from './elements.js';

const REJECTED: WarningKind = {
  cause: 'rejected-routes',
  unit: 'route',
  outcome: 'left out as rejected, since the results of an evaluation stand for the routes that it accepted',
};

/** A member that is null is absent, as tools that export tables mean it. */
function withoutNulls(json: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null));
}

function parseObject(line: string): JsonObject {
  if (line[0] === '[')
    throw new SyntaxError('JSON Lines has no array around it. Put one route on each line.');
  let json: Json;
  try {
    json = JSON.parse(line);
  } catch (error) {
    throw new SyntaxError(`The line is not one whole JSON object: ${(error as Error).message}.`);
  }
  if (!isJsonObject(json)) throw new SyntaxError('The line is not a JSON object.');
  return withoutNulls(json);
}

/** The route of a result as the chain left it, or undefined if the chain rejected it. */
function acceptedRoute({ disposition }: JsonObject, route: JsonObject): JsonObject | undefined {
  if (disposition === 'accept-route') return withoutNulls(route);
  if (disposition === 'reject-route') return undefined;
  throw new SyntaxError('The "disposition" of a result is neither accept-route nor reject-route.');
}

function routeReader(intake: RouteIntake, { check }: LineHooks): LineReader {
  return (line) => {
    const { expect, ...members } = parseObject(line);
    if (expect !== undefined && typeof expect !== 'string' && !isJsonObject(expect)) {
      throw new SyntaxError('The member "expect" is neither a disposition nor an object.');
    }
    const json = isJsonObject(members.route) ? acceptedRoute(members, members.route) : members;
    if (!json) {
      if (expect !== undefined)
        throw new SyntaxError('A rejected route is left out, so nothing can be expected of it.');
      intake.tally.note(REJECTED);
      intake.hasContent = true;
      return undefined;
    }
    const route = routeFromJson(json);
    check?.(route.attributes);
    intake.add(undefined, route, intake.share(route.attributes));
    return expect;
  };
}

export function jsonReader(first: string, intake: RouteIntake, hooks: LineHooks): LineReader {
  if (!isBgpkitObject(parseObject(first))) return routeReader(intake, hooks);
  return (line) => void applyBgpkitObject(intake, parseObject(line));
}
