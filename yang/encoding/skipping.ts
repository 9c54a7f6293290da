// Which foreign data of a file is left out. Each function returns the problem, or nothing once the data is skipped.

import { closest, quoted } from '../../base/index.js';
import { contentOf, type Fragment } from '../data/fragment.js';
import type { DataSchema, NodeSchema, ParentSchema, TypedSchema } from '../schema/model.js';
import { descendantsOf, findChild, isKey, isParent, rootOf, schemaPath } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { valueText } from '../value.js';
import { findLandmarks, fitsClosely } from './landmarks.js';
import type { EssentialPlace, ForeignData, Leniency } from './leniency.js';
import { badNode, type Problem, stateInConfiguration } from './problems.js';

const PROSE = /^(?!(match|set|if)-)(.*-)?(description|descr|comments?|remarks?|annotation)$/i;
/** Attributes by which routers switch a node off or on, or edit it. */
const CHANGES_MEANING = /activ|enabl|disabl|delet|remov|replac|renam|insert|operation|ignor/i;
/** Junos's record of who changed a node, which leaves are keys, and what may not be edited. */
const JUNOS_BOOKKEEPING = /^((changed|commit)-(seconds|localtime|user)|key|protect)$/;
const JUNOS = /^(http:\/\/(xml|yang)\.juniper\.net\/|junos(-configuration-metadata)?$|jcmd$)/;
const XML_SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

function extended(problem: Problem, sentence: string): Problem {
  return { ...problem, why: `${problem.why} ${sentence}` };
}

function placeAround(node: NodeSchema, { essentialPlaces }: Leniency): EssentialPlace | undefined {
  if (node.kind === 'root' || !('config' in node && node.config)) return undefined;
  const path = `${schemaPath(node)}/`;
  return essentialPlaces
    .filter((place) => path.startsWith(`${place.path}/`))
    .sort((a, b) => b.path.length - a.path.length)[0];
}

function isHarmless(data: ForeignData, leniency: Leniency): boolean {
  const place = placeAround(data.parent, leniency);
  if (!place) return true;
  if (PROSE.test(data.name) && data.value !== undefined) return data.kind === 'attribute' || !place.isLogic;
  return data.kind === 'node' && data.module !== undefined && place.isHarmless?.(data) === true;
}

function skip(data: ForeignData, problem: Problem, leniency: Leniency): Problem | undefined {
  if (!leniency.skipUnknown) return extended(problem, `${leniency.skipOption} leaves it out.`);
  leniency.onSkip(data);
  return undefined;
}

function skipIfHarmless(data: ForeignData, problem: Problem, leniency: Leniency): Problem | undefined {
  if (isHarmless(data, leniency)) return skip(data, problem, leniency);
  if (data.module === undefined) return problem;
  const why = `It may change what the data around it means, so ${leniency.skipOption} does not leave it out`;
  return extended(problem, `${why}: remove it, or write what it does in the known modules.`);
}

/** A known node with a slip in its name, or in its module's, is not another module's. */
function isMisspelt({ parent, name, module }: Pick<ForeignData, 'parent' | 'name' | 'module'>): boolean {
  if (!isParent(parent)) return false;
  if (module === undefined) return closest(name, parent.childrenByName.keys()) !== undefined;
  const namesakes = parent.childrenByName.get(name) ?? [];
  const modules = namesakes.flatMap((node) => [node.module.name, node.module.namespace]);
  return closest(module, modules) !== undefined;
}

/** Whether a name that its own module lacks may be a node of another revision, or of a part that is not held. */
export function isOfOtherRevision(parent: NodeSchema, name: string, leniency: Leniency): boolean {
  const path = `${schemaPath(parent)}/`;
  if (!leniency.incidentalTrees.some((tree) => path.startsWith(`${tree}/`))) return false;
  const isMisplaced = [...descendantsOf(parent)].some((node) => node.name === name);
  return !isMisplaced && !placeAround(parent, leniency) && !isMisspelt({ parent, name, module: undefined });
}

/** The nodes that an unknown one may be under a wrong module's name. */
export function findNamesakes(parent: NodeSchema, name: string, leniency: Leniency): DataSchema[] {
  const children = (isParent(parent) && parent.childrenByName.get(name)) || [];
  return [
    ...children.filter((node) => placeAround(node, leniency)),
    ...findLandmarks(rootOf(parent), leniency).distinctiveCalled(name),
  ];
}

/** What was found within an unknown node. */
export interface ForeignContent {
  /** A top-level node of the loaded modules, or a landmark. */
  readonly holds: DataSchema | undefined;
  /** How many names it has, at any depth. */
  readonly names: number;
  /** How many of them are known below a node that has the unknown one's name. */
  countKnown(namesake: DataSchema): number;
}

/** Vendors have their own `routing-policy`, but one with our names in it is ours under a wrong module's name. */
function isMislabelled({ parent, name }: ForeignData, content: ForeignContent, leniency: Leniency): boolean {
  return findNamesakes(parent, name, leniency).some((node) =>
    fitsClosely(content.countKnown(node), content.names),
  );
}

export function skipNode(
  data: ForeignData,
  content: ForeignContent,
  problem: Problem,
  leniency: Leniency,
): Problem | undefined {
  if (isMisspelt(data) || isMislabelled(data, content, leniency)) return problem;
  const { holds } = content;
  if (holds) {
    const place = holds.parent.kind === 'root' ? 'the top of the file' : 'its place';
    return extended(problem, `It holds ${schemaPath(holds)}: move that to ${place}.`);
  }
  return skipIfHarmless(data, problem, leniency);
}

/** A leaf whose value is an identity of an unknown module. A key takes its entry with it. */
export function skipIdentity(
  leaf: TypedSchema,
  { module, position }: Pick<ForeignData, 'module' | 'position'>,
  problem: Problem,
  leniency: Leniency,
): Problem | undefined {
  const isOptional = leaf.kind === 'leaf-list' || (!leaf.mandatory && leaf.default === undefined);
  const takesIdentities = baseTypesOf(leaf.type).every(({ kind }) => kind === 'identityref');
  if (module === undefined || !isOptional || !takesIdentities || placeAround(leaf, leniency)) return problem;
  const { parent, name } = isKey(leaf) && leaf.parent.kind === 'list' ? leaf.parent : leaf;
  return skip({ kind: 'node', parent, name, module, value: undefined, position }, problem, leniency);
}

export function changesMeaning(attribute: string): boolean {
  return CHANGES_MEANING.test(attribute);
}

function isBookkeeping({ module, name }: ForeignData): boolean {
  if (module === undefined) return name === 'protect';
  if (module === XML_SCHEMA_INSTANCE) return /schemaLocation$/i.test(name);
  return JUNOS.test(module) && JUNOS_BOOKKEEPING.test(name);
}

export function skipAttribute(data: ForeignData, problem: Problem, leniency: Leniency): Problem | undefined {
  if (isBookkeeping(data)) return undefined;
  if (/^(in)?active$/.test(data.name)) {
    const why = 'it says whether the router uses this node, so it is never ignored';
    return { ...problem, why: `${why}: remove the node if it is inactive, or else the attribute.` };
  }
  if (data.module === undefined || changesMeaning(data.name)) return problem;
  return skipIfHarmless(data, extended(problem, `It belongs to ${quoted(data.module)}.`), leniency);
}

export function skipState(
  node: DataSchema,
  position: ForeignData['position'],
  leniency: Leniency,
): Problem | undefined {
  const { parent, name, module } = node;
  const data = { kind: 'state', parent, name, module: module.name, value: undefined, position } as const;
  return skip(data, stateInConfiguration(node), leniency);
}

/**
 * OpenConfig's `state` repeats the leaves of the `config` beside it. In a dump of state alone they are the only
 * copy, so leaving them out would lose conditions and actions. `leaves` has the children of a skipped `state`, with their texts.
 */
export function checkSkippedState(
  parent: ParentSchema,
  content: Fragment,
  leaves: ReadonlyMap<string, string>,
  leniency: Leniency,
): Problem | undefined {
  const config = findChild(parent, 'config');
  const place = placeAround(parent, leniency);
  if (config?.kind !== 'container' || !place) return undefined;
  const given = contentOf(content[config.slot]) as Fragment | undefined;
  const state = findChild(parent, 'state');
  const unqualified = (text: string): string => text.trim().replace(/^[a-z][\w.-]*:/i, '');
  const [lost] =
    [...leaves].find(([name, text]) => {
      const leaf = findChild(config, name);
      // A vendor's condition or action has no other copy if there is no `config` at all.
      if (!leaf) return place.isLogic && given === undefined && !(state && findChild(state, name));
      if (text.trim() === '' || given?.[leaf.slot] !== undefined) return false;
      const fallback = leaf.kind === 'leaf' ? leaf.default : undefined;
      return fallback === undefined || unqualified(valueText(fallback)) !== unqualified(text);
    }) ?? [];
  const why = 'but "config" does not, and state is not configuration: fetch the configuration instead.';
  return lost === undefined ? undefined : badNode({ name: 'state' }, `"state" has ${quoted(lost)} ${why}`);
}
