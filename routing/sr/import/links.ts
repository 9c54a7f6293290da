// The edges of a file as links.

import { quoted } from '../../../base/index.js';
import type { Report } from '../../../yang/index.js';
import { type AttributeReader, decimal, rejectValue } from './attributes.js';
import type { Latency, LatencyReader } from './latency.js';
import { type LinkLeaves, readLinkLeaves } from './leaves.js';
import { distinct, toId } from './names.js';
import type { ImportedNode } from './nodes.js';
import type { SourceEdge } from './source.js';
import { UINT32_MAX, ValueReader } from './values.js';

export interface ImportedLink {
  readonly id: string;
  readonly from: ImportedNode;
  readonly to: ImportedNode;
  readonly edge: SourceEdge;
  readonly igpMetric: number | undefined;
  readonly teMetric: number | undefined;
  readonly latency: Latency | undefined;
  readonly given: LinkLeaves;
  /** Its id in the file as a URI, or empty. */
  readonly givenId: string;
}

export interface LinkContext {
  readonly nodes: readonly ImportedNode[];
  readonly attributes: AttributeReader;
  readonly latencies: LatencyReader;
  readonly metricScale: number | undefined;
  readonly report: Report;
}

/** Rounding can change the shortest paths, so it is done only when a scale is given. */
function readMetric(edge: SourceEdge, names: readonly string[], context: LinkContext): number | undefined {
  const { attributes, metricScale, report } = context;
  const attribute = attributes.find(edge, names);
  if (!attribute) return undefined;
  const value = decimal(attribute.text);
  const metric = metricScale === undefined ? value : Math.round(value * metricScale);
  if (Number.isInteger(metric) && metric >= 1 && metric <= UINT32_MAX) return metric;
  const scaled = metricScale === undefined ? '' : `times ${metricScale} `;
  const hint = value > 0 && !scaled ? '. Give --metric-scale to multiply and round all metrics' : '';
  return rejectValue(attribute, `${scaled}is not a whole number from 1 to ${UINT32_MAX}${hint}`, report);
}

/** The file's ids are kept unless some repeat. NetworkX, for one, writes 0 for most. */
function withIds(links: readonly Omit<ImportedLink, 'id'>[]): ImportedLink[] {
  const given = links.map(({ givenId }) => givenId).filter((id) => id !== '');
  const kept = new Set(new Set(given).size === given.length ? given : []);
  const nameless = links.filter(({ givenId }) => !kept.has(givenId));
  const byEnds = nameless.map(({ from, to }) => `${from.id}-${to.id}`);
  const made = distinct(byEnds, (_, turn) => `.${turn}`, kept).values();
  return links.map((link) => ({
    ...link,
    id: kept.has(link.givenId) ? link.givenId : (made.next().value ?? ''),
  }));
}

export function importLinks(edges: readonly SourceEdge[], context: LinkContext): ImportedLink[] {
  const nodes = new Map(context.nodes.map((node) => [node.source.key, node]));
  const links = edges.flatMap((edge) => {
    const [from, to] = (['source', 'target'] as const).map((end) => {
      const node = nodes.get(edge[end]);
      if (node) return node;
      const message = `The edge's ${end} ${quoted(edge[end])} is not the id of a node.`;
      return void context.report({ tag: 'invalid-value', message, position: edge.position });
    });
    if (!from || !to) return [];
    const values = new ValueReader(edge, context.attributes, context.report);
    return {
      from,
      to,
      edge,
      igpMetric: readMetric(edge, ['igpmetric', 'metric', 'weight', 'cost'], context),
      teMetric: readMetric(edge, ['temetric'], context),
      latency: context.latencies.read(edge, from.source, to.source),
      given: readLinkLeaves(values, edge.directed),
      givenId: toId(values.find('linkid')?.text ?? edge.id ?? ''),
    };
  });
  return withIds(links);
}
