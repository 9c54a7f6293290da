import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { errorsOf } from '../../../support/topology-import.js';

const bytes = (text) => Buffer.from(text, 'latin1');

it.each([
  ['Graphviz DOT', '// A network\nstrict digraph "my net" {\n a -> b;\n}'],
  ['Graphviz DOT', 'graph {\n graph [rankdir=LR]\n a -- b\n}'],
  ['GEXF', '<?xml version="1.0"?>\n<gexf xmlns="http://www.gexf.net/1.2draft"><graph/></gexf>'],
  ['GEXF', gzipSync('<gexf/>')],
  ['a table, such as CSV', 'source,target,weight\r\na,b,1\r\n'],
  ['a table, such as CSV', 'New York;Boston\nBoston;Salem\n'],
  ['a table, such as CSV', 'a\tb\nb\tc'],
  ['a list of edges', "a b {'weight': 1, 'delay': 2}\nb c {'weight': 1, 'delay': 2}\n"],
  ['YAML', '# A lab\nname: lab\ntopology:\n  nodes:\n    a: {}\n'],
  ['YAML', 'nodes:\n  - id: a\nlinks: []\n'],
  ["in Pajek's format", '*vertices 2\n1 a\n2 b\n*edges\n1 2\n'],
  ["in SNDlib's format", '?SNDlib native format\n# network\nNODES (\n a ( 0 0 )\n)\n'],
  ["Cytoscape's JSON", '{"data": [], "elements": {"nodes": [], "edges": []}}'],
  ["NetworkX's adjacency JSON", '{"graph": [], "nodes": [{"id": 1}], "adjacency": [[]]}'],
  ['in the JSON Graph Format', '{"graph": {"nodes": {"a": {}}, "edges": []}}'],
  ['configuration already', '{"ietf-network:networks": {}}'],
  ['configuration already', '<networks xmlns="urn:ietf:params:xml:ns:yang:ietf-network"/>'],
  ['Markdown', '```json\n{}\n```'],
  ['JSON with a comment', '// A network\n{"nodes": [], "links": []}'],
  ['a web page', '<!DOCTYPE html>\n<html><body>graph [ ]'],
  ['a spreadsheet or another office document', bytes('PK\x03\x04\x14\0\xff[Content_Types].xml')],
  ['a ZIP archive', bytes('PK\x03\x04\x14\0\xffnet.gml')],
  ['compressed with xz', bytes('\xfd7zXZ\0\0')],
  ['a picture', bytes('\x89PNG\r\n\x1a\n')],
])('says that a file is %s, and what to do (%#)', (what, content) => {
  const [error, ...others] = errorsOf(content);
  expect(error).toContain(`1: The file is ${what}, and cannot be imported: `);
  expect(error).toMatch(/imported: (convert|write|export|unpack|give|download|remove) /);
  expect(others).toEqual([]);
});
