// The edges of a file as links.

import type { Report } from '../../../yang/data/errors.js';
import { quoted } from '../../../yang/text/wording.js';
import { type AttributeReader, decimal, rejectValue } from './attributes.js';
import type { Latency, LatencyReader } from './latency.js';
import { distinct, toId } from './names.js';
import type { ImportedNode } from './nodes.js';
import type { SourceEdge } from './source.js';

export interface ImportedLink {
  readonly id: string;
  readonly from: ImportedNode;
  readonly to: ImportedNode;
  readonly edge: SourceEdge;
  readonly igpMetric: number | undefined;
  readonly teMetric: number | undefined;
  readonly latency: Latency | undefined;
  readonly srlgs: readonly number[];
}

export interface LinkContext {
  readonly nodes: readonly ImportedNode[];
  readonly attributes: AttributeReader;
  readonly latencies: LatencyReader;
  readonly metricScale: number | undefined;
  readonly report: Report;
}

const UINT32_MAX = 2 ** 32 - 1;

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

function readSrlgs(edge: SourceEdge, { attributes, report }: LinkContext): number[] {
  const attribute = attributes.find(edge, ['srlg', 'srlgs']);
  if (!attribute) return [];
  const groups = attribute.text.split(/[\s,]+/);
  if (groups.every((group) => /^\d+$/.test(group) && Number(group) <= UINT32_MAX))
    return [...new Set(groups.map(Number))];
  rejectValue(attribute, `is not a list of whole numbers up to ${UINT32_MAX}`, report);
  return [];
}

/** The file's ids are kept if they tell all edges apart. NetworkX, for one, writes 0 for most. */
function withIds(links: readonly Omit<ImportedLink, 'id'>[]): ImportedLink[] {
  const given = links.map(({ edge }) => toId(edge.id ?? ''));
  const usable = !given.includes('') && new Set(given).size === given.length;
  const byEnds = links.map(({ from, to }) => `${from.id}-${to.id}`);
  const ids = usable ? given : distinct(byEnds, (_, turn) => `.${turn}`);
  return links.map((link, at) => ({ ...link, id: ids[at] ?? '' }));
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
    return {
      from,
      to,
      edge,
      igpMetric: readMetric(edge, ['igpmetric', 'metric', 'weight', 'cost'], context),
      teMetric: readMetric(edge, ['temetric'], context),
      latency: context.latencies.read(edge, from.source, to.source),
      srlgs: readSrlgs(edge, context),
    };
  });
  return withIds(links);
}
