import { gunzipSync } from 'node:zlib';
import { counted, sizeText } from '../../../base/index.js';
import type { JsonObject } from '../../../yang/index.js';
import { DEFAULT_INPUT_LIMITS, decodeText, ErrorList, type InputLimits } from '../../../yang/index.js';
import { DEFAULT_FILE_LIMITS, type FileLimits } from '../../shared/index.js';
import { AttributeReader } from './attributes.js';
import { configurationOf } from './configuration.js';
import { refuseBinary, refuseForeign } from './foreign.js';
import { isGml, readGml } from './gml.js';
import { readGraphml } from './graphml.js';
import { LatencyReader, type Units } from './latency.js';
import { readBlocks } from './leaves.js';
import { importLinks } from './links.js';
import { toId } from './names.js';
import { readNodeLink } from './node-link.js';
import { findHeadend, importNodes } from './nodes.js';
import { linkIdNotes, loopNotes, metricNotes, numberingNotes, renamingNotes, unusedNotes } from './notes.js';
import { completeTopology } from './numbering.js';
import { isRepetita, readRepetita } from './repetita.js';
import { refuse, type SourceGraph } from './source.js';
import { ValueReader } from './values.js';

export interface ImportOptions extends Units {
  readonly headend: string;
  readonly networkId?: string | undefined;
  /** Multiplies the metrics, which are then rounded. */
  readonly metricScale?: number | undefined;
  readonly limits?: (InputLimits & FileLimits) | undefined;
}

export interface ImportedTopology {
  readonly configuration: JsonObject;
  /** What was imported, and all that was assumed, changed or left out. */
  readonly notes: readonly string[];
}

function unpacked(bytes: Uint8Array, file: string, largest: number): Uint8Array {
  const tooLarge = `${file} holds more than ${sizeText(largest)}, which is the limit for a topology.`;
  if (bytes.length > largest) refuse(tooLarge, undefined);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: largest });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return refuse(
      code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge : `${file} cannot be unpacked: ${message}.`,
      undefined,
    );
  }
}

function checkItems(text: string, starts: RegExp, file: string, most: number): void {
  for (let count = 1; starts.test(text); count++) {
    if (count > most)
      refuse(`${file} has more than ${most} items, which is the limit for a topology.`, undefined);
  }
}

/** The content decides the format, and not the file's name. */
function readGraph(text: string, file: string, limits: InputLimits & FileLimits): SourceGraph {
  const [first] = /\S/.exec(text) ?? [];
  const check = (starts: RegExp): void => checkItems(text, starts, file, limits.topologyItems);
  if (first === '<') {
    check(/<(?!\/)/g);
    if (!/<(\w+:)?graphml[\s>/]/.test(text)) refuseForeign(text, file);
    return readGraphml(text, file, limits);
  }
  if (isGml(text)) {
    // A key is a word, and so are few values.
    check(/(?<![^\s[\]"])[A-Za-z_]/g);
    return readGml(text, file, limits);
  }
  check(/[,[{\n]|\r(?!\n)/g);
  if (first === '{' || first === '[') return readNodeLink(text, file, limits);
  if (isRepetita(text)) return readRepetita(text, file);
  refuseForeign(text, file);
  const formats = 'REPETITA, which starts with "NODES", nor GML, nor GraphML, nor node-link JSON';
  return refuse(`The file is ${first ? `neither ${formats}` : 'empty'}.`, { file, line: 1, column: 1 });
}

/** Throws a Refusal whose errors have their lines. */
export function importTopology(bytes: Uint8Array, file: string, options: ImportOptions): ImportedTopology {
  const { limits = { ...DEFAULT_INPUT_LIMITS, ...DEFAULT_FILE_LIMITS } } = options;
  const content = unpacked(bytes, file, limits.topologyFileBytes);
  refuseBinary(content, file);
  const graph = readGraph(decodeText(content, file), file, limits);
  if (graph.nodes.length === 0) refuse('The file has no nodes.', { file, line: 1, column: 1 });

  const errors = new ErrorList(limits);
  const { report } = errors;
  const attributes = {
    graph: new AttributeReader(),
    nodes: new AttributeReader(),
    edges: new AttributeReader(),
  };
  const about = new ValueReader(graph, attributes.graph, report);
  const name = about.find('networkid', 'name', 'label')?.text;
  const nodes = importNodes(graph.nodes, readBlocks(about), attributes.nodes, report);
  const all = importLinks(graph.edges, {
    nodes,
    attributes: attributes.edges,
    latencies: new LatencyReader(attributes, options, report),
    metricScale: options.metricScale,
    report,
  });
  errors.throwIfAny();

  const links = all.filter(({ from, to }) => from !== to);
  const topology = completeTopology(nodes, links, report);
  errors.throwIfAny();
  const headend = findHeadend(nodes, options.headend);
  const id = toId(options.networkId ?? name ?? '') || 'network';
  const size = `${counted(nodes.length, 'node')} and ${counted(links.length, 'link')}`;
  return {
    configuration: configurationOf(id, { ...topology, headend: headend.id }, links),
    notes: [
      `Imported ${size}, with the headend "${headend.id}".`,
      ...renamingNotes(nodes),
      ...loopNotes(all.filter(({ from, to }) => from === to)),
      ...linkIdNotes(links),
      ...numberingNotes(nodes, links),
      ...metricNotes(links),
      ...unusedNotes('graph', attributes.graph.unused([graph])),
      ...unusedNotes('node', attributes.nodes.unused(graph.nodes)),
      ...unusedNotes('link', attributes.edges.unused(graph.edges)),
    ],
  };
}
