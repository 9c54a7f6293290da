// Node-link JSON, as NetworkX, TopoHub and D3 write it.

import type { InputLimits, Position } from '../../../yang/index.js';
import {
  isJsonArray,
  isJsonObject,
  type Json,
  type JsonObject,
  type Locator,
  parseJsonWithPositions,
} from '../../../yang/index.js';
import { refuseForeign } from './foreign.js';
import { refuse, type SourceEdge, type SourceGraph, type SourceNode, type SourceValue } from './source.js';

interface Item {
  readonly members: JsonObject;
  readonly position: Position | undefined;
}

const STRUCTURE = ['nodes', 'links', 'edges', 'graph', 'directed', 'multigraph'];

/** Python writes NaN for a missing number, and C more decimals than a double has. YANG's JSON has neither. */
function withPlainNumbers(text: string): string {
  let inString = false;
  return text.replace(/\\.|"|NaN|\d+(?:\.\d+(?:[eE][+-]?\d+)?)?/g, (token) => {
    if (token === '"') inString = !inString;
    if (inString) return token;
    if (token === 'NaN') return 'null';
    return /\d\./.test(token) ? String(Number(token)).padEnd(token.length) : token;
  });
}

/** Empty for what is absent. NetworkX allows a tuple wherever it allows a name. */
function textOf(json: Json | undefined): string {
  if (json === undefined || json === null) return '';
  if (isJsonArray(json)) return json.map(textOf).join(' ');
  return isJsonObject(json) ? JSON.stringify(json) : String(json);
}

function attributesOf(members: JsonObject, structural: readonly string[]): Map<string, SourceValue> {
  const others = Object.entries(members).filter(([name]) => !structural.includes(name));
  return new Map(
    others.map(([name, value]) => [name, isJsonArray(value) ? value.map(textOf) : textOf(value)]),
  );
}

function itemsOf(graph: JsonObject, name: string, locate: Locator): Item[] {
  const list = graph[name];
  if (!isJsonArray(list)) refuse(`"${name}" must be an array.`, locate(graph, name));
  return list.map((members, index) => {
    const position = locate(list, index);
    return isJsonObject(members)
      ? { members, position }
      : refuse(`Each item of "${name}" must be an object.`, position);
  });
}

function readNodes(items: readonly Item[], keyedByIndex: boolean): SourceNode[] {
  return items.map(({ members, position }, index) => {
    const id = textOf(members.id);
    if (!keyedByIndex) {
      const key = id || refuse('The node has no "id".', position);
      return { key, attributes: attributesOf(members, ['id']), position };
    }
    const named = { ...members, name: members.name ?? members.id };
    return { key: String(index), attributes: attributesOf(named, ['id']), position };
  });
}

function readEdge({ members, position }: Item, directed: boolean): SourceEdge {
  const end = (name: string): string =>
    textOf(members[name]) || refuse(`The link has no "${name}".`, position);
  return {
    id: textOf(members.id) || undefined,
    source: end('source'),
    target: end('target'),
    directed,
    attributes: attributesOf(members, ['id', 'source', 'target', 'key']),
    position,
  };
}

export function readNodeLink(text: string, file: string, limits: InputLimits): SourceGraph {
  const { json, locate } = parseJsonWithPositions(withPlainNumbers(text), file, limits);
  const start = { file, line: 1, column: 1 };
  if (!isJsonObject(json) || json.nodes === undefined || (json.links ?? json.edges) === undefined) {
    refuseForeign(text, file);
    refuse('Node-link JSON is an object with "nodes", and with "links" or "edges".', start);
  }
  if (json.links !== undefined && json.edges !== undefined)
    refuse('The file has both "links" and "edges". Keep one.', locate(json, 'edges'));
  const { directed = false, graph } = json;
  if (typeof directed !== 'boolean') refuse('"directed" must be true or false.', locate(json, 'directed'));

  const nodes = itemsOf(json, 'nodes', locate);
  const edges = itemsOf(json, json.links === undefined ? 'edges' : 'links', locate);
  // D3 and NetworkX 1 name a node by its place in the array.
  const keyedByIndex =
    edges.every(({ members }) => typeof members.source === 'number' && typeof members.target === 'number') &&
    !nodes.some(({ members }) => /^-?\d/.test(textOf(members.id)));
  return {
    attributes: attributesOf({ ...json, ...(isJsonObject(graph) && graph) }, STRUCTURE),
    position: start,
    nodes: readNodes(nodes, keyedByIndex),
    edges: edges.map((edge) => readEdge(edge, directed)),
  };
}
