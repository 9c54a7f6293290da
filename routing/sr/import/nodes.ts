// The nodes of a file as routers.

import { didYouMean, quoted } from '../../../base/index.js';
import type { Report } from '../../../yang/index.js';
import type { AttributeReader } from './attributes.js';
import { type GivenBlocks, type NodeLeaves, readNodeLeaves } from './leaves.js';
import { distinct, toId } from './names.js';
import { refuse, type SourceNode } from './source.js';
import { ValueReader } from './values.js';

export interface ImportedNode {
  readonly id: string;
  /** Its place in the file, from 1. */
  readonly number: number;
  readonly label: string;
  readonly source: SourceNode;
  readonly given: NodeLeaves;
}

/** The SRGB has 8000 labels, and index 0 is not given out. */
const MOST_NODES = 7999;
const MOST_SHOWN = 5;

/** `shared` are the graph's label blocks, for the nodes that have none. */
export function importNodes(
  sources: readonly SourceNode[],
  shared: GivenBlocks,
  attributes: AttributeReader,
  report: Report,
): ImportedNode[] {
  const excess = sources[MOST_NODES];
  if (excess) refuse(`The SRGB has room for ${MOST_NODES} nodes, not ${sources.length}.`, excess.position);
  const keys = new Set<string>();
  for (const { key, position } of sources) {
    if (keys.has(key))
      report({ tag: 'invalid-value', message: `Two nodes have the id ${quoted(key)}.`, position });
    keys.add(key);
  }
  const labels = sources.map(
    (source) => attributes.find(source, ['label', 'name', 'nodeid', 'hostname'])?.text ?? source.key,
  );
  const ids = distinct(
    labels.map((label) => toId(label) || 'node'),
    (index) => `_${index + 1}`,
  );
  return sources.map((source, at) => {
    const own = readNodeLeaves(new ValueReader(source, attributes, report));
    const given = { ...own, srgb: own.srgb ?? shared.srgb, srlb: own.srlb ?? shared.srlb };
    return { id: ids[at] ?? '', number: at + 1, label: labels[at] ?? '', source, given };
  });
}

function listed(nodes: readonly ImportedNode[]): string {
  const shown = nodes.slice(0, MOST_SHOWN).map(({ id }) => `"${id}"`);
  return shown.join(', ') + (nodes.length > MOST_SHOWN ? ' and others' : '');
}

/** By its id in the configuration, or else by its label or its id in the file. */
export function findHeadend(nodes: readonly ImportedNode[], name: string): ImportedNode {
  const matches = [
    nodes.filter(({ id }) => id === name),
    nodes.filter(({ label }) => label.normalize() === name.normalize()),
    nodes.filter(({ source }) => source.key === name),
  ].find((found) => found.length > 0);
  if (matches?.[1])
    refuse(`Several nodes are called ${quoted(name)}. Choose from ${listed(matches)}.`, undefined);
  if (matches?.[0]) return matches[0];
  const ids = nodes.map(({ id }) => id);
  const alike = nodes.filter(({ id }) => id.toLowerCase().includes(toId(name).toLowerCase()));
  const hint = alike.length > 0 ? ` It has ${listed(alike)}.` : didYouMean(name, ids);
  return refuse(`The file has no node ${quoted(name)}.${hint || ` It has ${listed(nodes)}.`}`, undefined);
}
