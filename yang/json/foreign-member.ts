// A member in a file that is no configuration of the loaded modules.
import { findLandmarks, fitsClosely, type Landmarks } from '../encoding/landmarks.js';
import type { ForeignData, Leniency } from '../encoding/leniency.js';
import type { Problem } from '../encoding/problems.js';
import { isOfOtherRevision, skipAttribute, skipIdentity, skipNode } from '../encoding/skipping.js';
import { explainName } from '../encoding/spelling.js';
import type { DataSchema, NodeSchema, Schema, TypedSchema } from '../schema/model.js';
import { descendantsOf, rootOf } from '../schema/navigate.js';
import { isJsonArray, isJsonObject, type Json } from '../value.js';
import { countKnownNames, isImplemented, nodesCalled, splitName } from './names.js';

export interface ForeignMember {
  readonly parent: NodeSchema;
  readonly member: string;
  readonly json: Json;
  readonly position: ForeignData['position'];
}

function scalarText(json: Json): string | undefined {
  if (isJsonArray(json)) return json.some(isJsonObject) ? undefined : json.join(' ');
  return isJsonObject(json) ? undefined : String(json);
}

function countNames(json: Json | undefined): number {
  if (typeof json !== 'object' || json === null) return 0;
  const own = isJsonArray(json) ? 0 : 1;
  return Object.values(json).reduce((sum: number, inner) => sum + own + countNames(inner), 0);
}

/** A bare `interfaces` tells nothing: OpenConfig's `qos`, `acl` and `lacp` each have their own. */
function findKnownNode(root: Schema, json: Json, landmarks: Landmarks): DataSchema | undefined {
  if (typeof json === 'string') return landmarks.findQuoted(json);
  if (typeof json !== 'object' || json === null) return undefined;
  for (const [member, inner = null] of Object.entries(json)) {
    const { module, name } = splitName(member);
    const isNamed = (node: DataSchema): boolean => node.module.name === module;
    const fits = (node: DataSchema): boolean => fitsClosely(countKnownNames(node, inner), countNames(inner));
    const here =
      (module === undefined ? undefined : nodesCalled(root, member)[0]) ??
      landmarks.called(name).find(isNamed) ??
      landmarks.distinctiveCalled(name).find(fits);
    const found = here ?? findKnownNode(root, inner, landmarks);
    if (found) return found;
  }
  return undefined;
}

/**
 * Why it cannot be left out, or nothing once it has been. A bare name is of its parent's module (RFC 7951 §4),
 * unless the file does without the names of modules.
 */
export function skipMember(
  { parent, member, json, position }: ForeignMember,
  hasModuleNames: boolean,
  problem: Problem,
  leniency: Leniency,
): Problem | undefined {
  const root = rootOf(parent);
  const { module, name } = splitName(member);
  const isMisplaced = (node: DataSchema): boolean => node.name === name && countKnownNames(node, json) > 0;
  const isOurs =
    module === undefined
      ? hasModuleNames || (parent.kind === 'root' && [...descendantsOf(root)].some(isMisplaced))
      : isImplemented(root, module);
  if (isOurs && !isOfOtherRevision(parent, name, leniency))
    return explainName(parent, name, problem, leniency);
  const data = { kind: 'node', parent, name, module, value: scalarText(json), position } as const;
  const holds = findKnownNode(root, json, findLandmarks(root, leniency));
  const countKnown = (node: DataSchema): number => countKnownNames(node, json);
  const refusal = skipNode(data, { holds, names: countNames(json), countKnown }, problem, leniency);
  return refusal && module === undefined ? explainName(parent, name, refusal, leniency) : refusal;
}

export function skipAnnotation(
  { parent, member, json, position }: ForeignMember,
  problem: Problem,
  leniency: Leniency,
): Problem | undefined {
  const { module, name } = splitName(member);
  if (module !== undefined && isImplemented(rootOf(parent), module)) return problem;
  const data = { kind: 'attribute', parent, name, module, value: scalarText(json), position } as const;
  return skipAttribute(data, problem, leniency);
}

export function skipValue(
  leaf: TypedSchema,
  { json, position }: Pick<ForeignMember, 'json' | 'position'>,
  problem: Problem,
  leniency: Leniency,
): Problem | undefined {
  const { module } = splitName(typeof json === 'string' ? json : '');
  if (module === undefined || isImplemented(rootOf(leaf), module)) return problem;
  return skipIdentity(leaf, { module, position }, problem, leniency);
}

/** The children of a container, each with its text, which is empty unless the child is a leaf. */
export function leafTexts(json: Json): [name: string, text: string][] {
  return Object.entries(isJsonObject(json) ? json : {})
    .filter(([member]) => !member.startsWith('@'))
    .map(([member, inner = null]) => [splitName(member).name, scalarText(inner) ?? '']);
}
