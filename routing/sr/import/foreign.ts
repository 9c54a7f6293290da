// Files that are taken for topologies and are not read, each with what to do instead.
import { refuse } from './source.js';

/** A pattern for the start of the file, what the file then is, and the remedy. */
type Format = readonly [start: RegExp, what: string, remedy: string];

const READ = 'GML, GraphML or node-link JSON';
const CONVERT = `convert it to ${READ}`;
const UNPACK = 'unpack it first';
const AS_JSON =
  'write it as node-link JSON: {"nodes": [{"id": "a"}, ...], "links": [{"source": "a", "target": "b"}, ...]}';
const FROM_EDITOR = `export the graph itself as ${READ}`;
const IS_CONFIGURATION = 'give it to "signalbox paths" or "signalbox validate" as it is';
/** How much of a file is looked at. */
const HEAD = 8192;

function withNetworkx(reader: string): string {
  return `${CONVERT}, as NetworkX does with write_gml(${reader}(FILE), OUT)`;
}

/** Matched against the bytes, as Latin-1. */
const BINARY: readonly Format[] = [
  [
    /^PK[^ -~]{2}.*(\[Content_Types\]\.xml|xl\/|opendocument)/s,
    'a spreadsheet or another office document',
    AS_JSON,
  ],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'a spreadsheet or another office document', AS_JSON],
  [/^PK[^ -~]{2}/, 'a ZIP archive', UNPACK],
  [/^.{257}ustar[^!-~]/s, 'a tar archive', UNPACK],
  [/^BZh[1-9]1AY&SY/, 'compressed with bzip2', UNPACK],
  [/^\xfd7zXZ/, 'compressed with xz', UNPACK],
  [/^\(\xb5\/\xfd/, 'compressed with Zstandard', UNPACK],
  [/^(%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'a picture', FROM_EDITOR],
  [/^\x80[^ -~]/, 'a Python pickle', withNetworkx('pickle.load')],
];

const XML: readonly Format[] = [
  [/<gexf[\s>/]/, 'GEXF', withNetworkx('read_gexf')],
  [/ietf-network["']/, 'configuration already', IS_CONFIGURATION],
  [/sndlib\.zib\.de/, "SNDlib's XML", CONVERT],
  [/XGMML/i, 'XGMML', 'export it from Cytoscape as GraphML'],
  [/<(mxfile|mxGraphModel)[\s>]/, 'a draw.io diagram', CONVERT],
  [/<(!DOCTYPE html|html[\s>])/i, 'a web page', 'download the raw file that it shows'],
  [/<svg[\s>]/, 'a picture', FROM_EDITOR],
];

const JSON_FORMATS: readonly Format[] = [
  [/^\s*\{\s*"(ietf-network:networks|ietf-routing:routing)"/, 'configuration already', IS_CONFIGURATION],
  [/"elements"\s*:/, "Cytoscape's JSON", 'export it from Cytoscape as GraphML'],
  [/"adjacency"\s*:/, "NetworkX's adjacency JSON", 'write it with node_link_data instead'],
  [/"graphs?"\s*:\s*\[?\s*\{.*"(nodes|edges)"\s*:/s, 'in the JSON Graph Format', AS_JSON],
];

/** Matched against the text without its comments. */
const TEXT: readonly Format[] = [
  [
    /^(strict\s+)?(di)?graph\s*("[^"]*"|[^\s{]+)?\s*\{/i,
    'Graphviz DOT',
    `${CONVERT}, as Graphviz's gv2gml does`,
  ],
  [/^\*(vertices|network)\b/i, "in Pajek's format", withNetworkx('read_pajek')],
  [/^```/, 'Markdown', 'remove the lines of backticks around the graph'],
  [/^[[{]/, 'JSON with a comment', 'remove the comment'],
  [/^LEDA\.GRAPH/, "in LEDA's format", withNetworkx('read_leda')],
  [/^(\?SNDlib|NODES\s*\()/, "in SNDlib's format", CONVERT],
  [/^Topology:\s*\(/, "in BRITE's format", CONVERT],
  [/^nodedef>/, 'GDF', 'export it from Gephi as GraphML'],
  [/^\(tlp\s/, "in Tulip's format", 'export it from Tulip as GML'],
  [/^(%YAML|---|(- )?[\w"'-]+:(\s|$))/, 'YAML', AS_JSON],
  [/^(\S+ +\S+( +[\d{].*)?(\r\n?|\n|$)){2}/, 'a list of edges', withNetworkx('read_edgelist')],
  [/^[^,;\t\r\n]*([,;\t]).*(\r\n?|\n).*\1/, 'a table, such as CSV', AS_JSON],
];

function refuseAny(formats: readonly Format[], head: string, file: string): void {
  const [, what, remedy] = formats.find(([start]) => start.test(head)) ?? [];
  if (what) refuse(`The file is ${what}, and cannot be imported: ${remedy}.`, { file, line: 1, column: 1 });
}

export function refuseBinary(bytes: Uint8Array, file: string): void {
  refuseAny(BINARY, Buffer.from(bytes.subarray(0, HEAD)).toString('latin1'), file);
}

/** For text that is none of the formats that are read. Returns if it is not known either. */
export function refuseForeign(text: string, file: string): void {
  const head = text.slice(0, HEAD).trimStart();
  if (head.startsWith('<')) refuseAny(XML, head, file);
  else if (/^[[{]/.test(head)) refuseAny(JSON_FORMATS, head, file);
  else refuseAny(TEXT, head.replace(/^[ \t]*(#|\/\/|%(?!YAML)).*|\/\*[\s\S]*?\*\//gm, '').trimStart(), file);
}
