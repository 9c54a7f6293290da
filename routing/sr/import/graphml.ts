// GraphML, as the Topology Zoo, NetworkX, igraph and yEd write it.

import { XMLParser } from 'fast-xml-parser';
import { quoted } from '../../../base/index.js';
import type { InputLimits, Position } from '../../../yang/index.js';
import { parseXml, positionsIn } from '../../../yang/index.js';
import { refuse, type SourceEdge, type SourceGraph, type SourceNode } from './source.js';

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly position: Position;
}

/** A declaration of an attribute. */
interface Key {
  readonly name: string | undefined;
  readonly domain: string;
  readonly fallback: string | undefined;
}

type Keys = ReadonlyMap<string, Key>;

/** An element or a piece of text, as fast-xml-parser gives them in document order. */
type Parsed = Readonly<Record<string | symbol, unknown>>;

const ATTRIBUTES = ':@';
const MOST_KEYS = 1000;
const TEXT = '#text';
const METADATA = XMLParser.getMetaDataSymbol() as symbol;
const UNSUPPORTED = new Map([
  ['hyperedge', 'A hyperedge is not a link. Replace it by a node with an edge to each end.'],
  ['graph', 'Nested graphs cannot be imported. Ungroup their nodes.'],
  ['locator', 'A graph that is kept in another file cannot be imported.'],
]);

function elementsOf(parsed: readonly Parsed[], positionAt: (offset: number) => Position): Element[] {
  return parsed.flatMap((item) => {
    const name = Object.keys(item).find((member) => member !== ATTRIBUTES && member !== TEXT);
    if (name === undefined) return [];
    const content = item[name] as readonly Parsed[];
    return {
      name,
      attributes: (item[ATTRIBUTES] ?? {}) as Element['attributes'],
      children: elementsOf(content, positionAt),
      text: content.map((piece) => piece[TEXT] ?? '').join(''),
      position: positionAt((item[METADATA] as { startIndex?: number } | undefined)?.startIndex ?? 0),
    };
  });
}

function parse(original: string, file: string, limits: InputLimits): Element | undefined {
  // fast-xml-parser would expand a DOCTYPE's entities and accept a file that is cut short.
  parseXml(original, { open() {}, text() {}, close() {} }, { file, limits });
  // It counts offsets after it has unified the line ends.
  const text = original.replace(/\r\n?/g, '\n');
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    trimValues: false,
    // Character references are decoded only with this.
    htmlEntities: true,
  });
  const positionAt = positionsIn(text, file);
  try {
    return elementsOf(parser.parse(text) as Parsed[], positionAt)[0];
  } catch (error) {
    return refuse(`The GraphML cannot be read: ${(error as Error).message}`, positionAt(0));
  }
}

function childrenOf(parent: Element, name: string): Element[] {
  return parent.children.filter((child) => child.name === name);
}

function required({ name, attributes, position }: Element, attribute: string): string {
  return attributes[attribute] ?? refuse(`The <${name}> has no "${attribute}" attribute.`, position);
}

function readKey(key: Element): [id: string, key: Key] {
  const { 'attr.name': name, for: domain = 'all' } = key.attributes;
  return [required(key, 'id'), { name, domain, fallback: childrenOf(key, 'default')[0]?.text }];
}

/** yEd keeps a node's name among its graphics. */
function drawnLabel(data: Element): string | undefined {
  return data.children.flatMap((shape) => childrenOf(shape, 'NodeLabel'))[0]?.text;
}

function attributesOf(element: Element, keys: Keys): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const child of element.children) {
    const problem = UNSUPPORTED.get(child.name);
    if (problem) refuse(problem, child.position);
    if (child.name !== 'data') continue;
    const id = required(child, 'key');
    const key = keys.get(id) ?? refuse(`No <key> has the id ${quoted(id)}.`, child.position);
    const label = drawnLabel(child);
    const name = label === undefined ? (key.name ?? id) : 'label';
    if (label === undefined && attributes.has(name))
      refuse(`The <${element.name}> has ${quoted(name)} twice.`, child.position);
    attributes.set(name, label ?? child.text);
  }
  for (const [id, { name = id, domain, fallback }] of keys) {
    const applies = domain === element.name || domain === 'all';
    if (applies && fallback !== undefined && !attributes.has(name)) attributes.set(name, fallback);
  }
  return attributes;
}

function choice(element: Element, attribute: string, yes: string[], no: string[]): boolean | undefined {
  const value = element.attributes[attribute]?.trim();
  if (value === undefined) return undefined;
  if (yes.includes(value) || no.includes(value)) return yes.includes(value);
  return refuse(`"${attribute}" must be "${yes[0]}" or "${no[0]}", not ${quoted(value)}.`, element.position);
}

function readNode(node: Element, keys: Keys): SourceNode {
  return { key: required(node, 'id'), attributes: attributesOf(node, keys), position: node.position };
}

function readEdge(edge: Element, keys: Keys, directedByDefault: boolean): SourceEdge {
  const attributes = attributesOf(edge, keys);
  for (const port of ['sourceport', 'targetport']) attributes.set(port, edge.attributes[port] ?? '');
  return {
    id: edge.attributes.id,
    source: required(edge, 'source'),
    target: required(edge, 'target'),
    directed: choice(edge, 'directed', ['true', '1'], ['false', '0']) ?? directedByDefault,
    attributes,
    position: edge.position,
  };
}

export function readGraphml(text: string, file: string, limits: InputLimits): SourceGraph {
  const root = parse(text, file, limits);
  if (root?.name !== 'graphml') refuse(`Expected <graphml>, but found <${root?.name}>.`, root?.position);
  const [graph, second] = childrenOf(root, 'graph');
  if (!graph) refuse('The file has no <graph>.', root.position);
  if (second) refuse('The file has a second <graph>. Give each a file of its own.', second.position);
  const keys = new Map(childrenOf(root, 'key').map(readKey));
  if (keys.size > MOST_KEYS) refuse(`The file has more than ${MOST_KEYS} <key> elements.`, root.position);
  const about = attributesOf(graph, keys);
  const directed = choice(graph, 'edgedefault', ['directed'], ['undirected']) ?? false;
  return {
    attributes: about,
    position: graph.position,
    nodes: childrenOf(graph, 'node').map((node) => readNode(node, keys)),
    edges: childrenOf(graph, 'edge').map((edge) => readEdge(edge, keys, directed)),
  };
}
