// REPETITA's .graph files: "NODES n", a header and n rows; then "EDGES m", a header and m rows.

import { quoted } from '../../../base/index.js';
import type { Position } from '../../../yang/index.js';
import { refuse, type SourceEdge, type SourceElement, type SourceGraph } from './source.js';

interface Entry extends SourceElement {
  readonly attributes: ReadonlyMap<string, string>;
}

interface Row {
  readonly cells: readonly string[];
  readonly position: Position;
}

const NODE_COLUMNS = ['label', 'x', 'y'];
const EDGE_COLUMNS = ['label', 'src', 'dest', 'weight', 'bw', 'delay'];

export function isRepetita(text: string): boolean {
  return /^[^\S\r\n]*NODES\b(?![^\S\r\n]*[:(])/im.test(text);
}

function rowsOf(text: string, file: string): Row[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    const content = line.trim();
    if (content === '' || content.startsWith('#')) return [];
    return { cells: content.split(/\s+/), position: { file, line: index + 1, column: 1 } };
  });
}

function isHeading({ cells }: Row, keyword: string): boolean {
  return cells.length === 2 && cells[0]?.toUpperCase() === keyword && /^\d+$/.test(cells[1] ?? '');
}

/** A header may put the columns in any order, and add or omit some. */
function readSection([heading, ...rows]: readonly Row[], keyword: string, usual: string[]): Entry[] {
  if (!heading || !isHeading(heading, keyword))
    refuse(`Expected "${keyword}" and the number of rows that follow.`, heading?.position);
  const header = rows[0]?.cells.map((cell) => cell.toLowerCase()) ?? [];
  const hasHeader = header.filter((cell) => usual.includes(cell)).length >= Math.min(2, header.length);
  const [columns, body] = hasHeader ? [header, rows.slice(1)] : [usual, rows];
  if (new Set(columns).size < columns.length) refuse('The header names a column twice.', rows[0]?.position);
  if (columns.some((column) => /\p{C}/u.test(column)))
    refuse('The header has an invisible character in it.', rows[0]?.position);
  const elements = body.map(({ cells, position }): Entry => {
    if (cells.length !== columns.length) {
      const expected = `${columns.length} values (${columns.join(' ')}) with blanks between them`;
      refuse(`Expected ${expected}, but the row has ${cells.length}.`, position);
    }
    // A cell cannot be empty, so in a column that was added a dash stands for no value.
    const valueAt = (column: string, at: number): string =>
      cells[at] === '-' && !usual.includes(column) ? '' : (cells[at] ?? '');
    return { attributes: new Map(columns.map((column, at) => [column, valueAt(column, at)])), position };
  });
  const announced = Number(heading.cells[1]);
  if (body.length !== announced)
    refuse(`${keyword} announces ${announced} rows, but there are ${body.length}.`, heading.position);
  return elements;
}

function edgeOf({ attributes, position }: Entry, nodeCount: number): SourceEdge {
  const end = (column: string): string => {
    const text = attributes.get(column) ?? refuse(`The edges have no column "${column}".`, position);
    if (/^\d+$/.test(text) && Number(text) < nodeCount) return String(Number(text));
    return refuse(`The ${column} ${quoted(text)} is not a node's row, from 0 to ${nodeCount - 1}.`, position);
  };
  return {
    id: attributes.get('label'),
    source: end('src'),
    target: end('dest'),
    directed: true,
    attributes: new Map([...attributes].filter(([name]) => !['label', 'src', 'dest'].includes(name))),
    position,
  };
}

export function readRepetita(text: string, file: string): SourceGraph {
  const rows = rowsOf(text, file);
  const split = rows.findIndex((row) => isHeading(row, 'EDGES'));
  if (split < 1) {
    const place = rows.find(({ cells }) => cells[0]?.toUpperCase() === 'EDGES') ?? rows.at(-1);
    refuse('Expected "EDGES" and the number of rows that follow, after the nodes.', place?.position);
  }
  const nodes = readSection(rows.slice(0, split), 'NODES', NODE_COLUMNS);
  const edges = readSection(rows.slice(split), 'EDGES', EDGE_COLUMNS);
  return {
    attributes: new Map(),
    position: undefined,
    nodes: nodes.map((node, row) => ({ ...node, key: String(row) })),
    edges: edges.map((edge) => edgeOf(edge, nodes.length)),
  };
}
