// GML, as the Topology Zoo, NetworkX, igraph and yEd write it: lists of keys and values, in square brackets.

import { quoted } from '../../../base/index.js';
import type { InputLimits, Position } from '../../../yang/index.js';
import { positionsIn } from '../../../yang/index.js';
import { decodeEntities } from './entities.js';
import { refuse, type SourceEdge, type SourceGraph, type SourceNode, type SourceValue } from './source.js';

interface Pair {
  readonly key: string;
  readonly value: string | readonly Pair[];
  readonly position: Position;
}

interface Block extends Pair {
  readonly value: readonly Pair[];
}

/** A comment, a string, a bracket, a quote that is never closed, or a word. */
const TOKEN = /#[^\r\n]*|"[^"]*"|[[\]"]|[^\s[\]"#]+/g;
const KEY = /^[A-Za-z_][\w.-]*$/;
/** NetworkX writes a list as a repeated key, puts the first of these before a lone item, and the others for none. */
const LIST_MARKERS = ['_networkx_list_start', '[]', '()'];

function* tokensOf(text: string): Generator<RegExpExecArray> {
  for (const token of text.matchAll(TOKEN)) if (!token[0].startsWith('#')) yield token;
}

/** `graph [` comes first, or after a few pairs such as `Creator "igraph"`. */
export function isGml(text: string): boolean {
  const tokens = tokensOf(text);
  for (let pairs = 0; pairs < 20; pairs++) {
    const [key = '', value = ''] = [tokens.next().value?.[0], tokens.next().value?.[0]];
    // DOT has `graph [` too, but only after a brace.
    if (/^[^"]*\{/.test(value)) return false;
    if (value === '[' || !KEY.test(key)) return key.toLowerCase() === 'graph';
  }
  return false;
}

function parse(text: string, file: string, { nesting }: InputLimits): Pair[] {
  const positionAt = positionsIn(text, file);
  const top: Pair[] = [];
  const open: (Block & { readonly value: Pair[] })[] = [];
  let named: Omit<Pair, 'value'> | undefined;
  for (const { 0: token, index } of tokensOf(text)) {
    if (token === '"') refuse('The string is not closed.', positionAt(index));
    if (!named && token === ']') {
      if (!open.pop()) refuse('This "]" closes nothing.', positionAt(index));
    } else if (!named) {
      if (!KEY.test(token)) refuse(`Expected a key, but found ${quoted(token)}.`, positionAt(index));
      named = { key: token, position: positionAt(index) };
    } else if (token === ']') break;
    else {
      const pairs = open.at(-1)?.value ?? top;
      const block = token === '[' && { ...named, value: [] };
      const value = token.startsWith('"') ? decodeEntities(token.slice(1, -1)) : token;
      pairs.push(block || { ...named, value });
      if (block && open.push(block) > nesting)
        refuse(`The lists are nested more than ${nesting} deep.`, named.position);
      named = undefined;
    }
  }
  if (named) refuse(`The key ${quoted(named.key)} has no value.`, named.position);
  const unclosed = open.pop();
  if (unclosed) refuse(`The list ${quoted(unclosed.key)} is not closed.`, unclosed.position);
  return top;
}

function pairsNamed(pairs: readonly Pair[], key: string): Pair[] {
  return pairs.filter((pair) => pair.key.toLowerCase() === key);
}

function blocksNamed(pairs: readonly Pair[], key: string): Block[] {
  return pairsNamed(pairs, key).map(({ value, position }) =>
    typeof value === 'string'
      ? refuse(`"${key}" needs a list in square brackets.`, position)
      : { key, value, position },
  );
}

function findValue(block: Block, key: string): string | undefined {
  const [pair, second] = pairsNamed(block.value, key);
  if (second) refuse(`The ${block.key} has "${key}" twice.`, second.position);
  if (typeof pair?.value === 'object') refuse(`"${key}" must be a number or a string.`, pair.position);
  return pair?.value;
}

function requireValue(block: Block, key: string): string {
  return findValue(block, key) ?? refuse(`The ${block.key} has no "${key}".`, block.position);
}

function readFlag(block: Block, key: string): boolean | undefined {
  const value = findValue(block, key);
  if (value === undefined || value === '0' || value === '1')
    return value === undefined ? value : value === '1';
  return refuse(`"${key}" must be 0 or 1, not ${quoted(value)}.`, pairsNamed(block.value, key)[0]?.position);
}

/** A nested list, such as `graphics`, is no value of ours, so its content is not kept. */
function readAttributes(block: Block, structural: readonly string[]): Map<string, SourceValue> {
  const lists = new Map<string, string[]>();
  for (const { key, value } of block.value) {
    if (structural.includes(key.toLowerCase())) continue;
    const items = lists.get(key) ?? [];
    lists.set(key, items);
    items.push(typeof value === 'string' ? value : '[...]');
  }
  const toValue = (items: readonly string[]): SourceValue => {
    const kept = items.filter((item) => !LIST_MARKERS.includes(item));
    return items.length > 1 ? kept : (kept[0] ?? '');
  };
  return new Map(Array.from(lists, ([key, items]) => [key, toValue(items)]));
}

function readNode(node: Block): SourceNode {
  const { position } = node;
  if (readFlag(node, 'isgroup')) refuse('Nested graphs cannot be imported. Ungroup their nodes.', position);
  return { key: requireValue(node, 'id'), attributes: readAttributes(node, ['id']), position };
}

function readEdge(edge: Block, directed: boolean): SourceEdge {
  return {
    id: findValue(edge, 'id'),
    source: requireValue(edge, 'source'),
    target: requireValue(edge, 'target'),
    directed: readFlag(edge, 'directed') ?? directed,
    attributes: readAttributes(edge, ['id', 'source', 'target', 'directed', 'key']),
    position: edge.position,
  };
}

export function readGml(text: string, file: string, limits: InputLimits): SourceGraph {
  const top = parse(text, file, limits);
  const [graph, second] = blocksNamed(top, 'graph');
  if (!graph) refuse('The file has no graph.', { file, line: 1, column: 1 });
  if (second) refuse('The file has a second graph. Give each a file of its own.', second.position);
  const stray = top.find(({ key }) => /^(node|edge)$/i.test(key));
  if (stray) refuse(`The ${stray.key} is outside the graph, which a "]" has closed.`, stray.position);
  const directed = readFlag(graph, 'directed') ?? false;
  return {
    attributes: readAttributes(graph, ['node', 'edge', 'directed', 'multigraph']),
    position: graph.position,
    nodes: blocksNamed(graph.value, 'node').map(readNode),
    edges: blocksNamed(graph.value, 'edge').map((edge) => readEdge(edge, directed)),
  };
}
