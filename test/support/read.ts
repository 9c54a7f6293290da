// Reads of a datastore that is given as XML, with the reply as XML on one line.
import { FULL_ACCESS } from '../../datastore/access.js';
import { subtreeFilter, xpathFilter } from '../../datastore/read/filter.js';
import { read } from '../../datastore/read/read.js';
import { parseElement } from '../../yang/xml/element.js';
import { writeXml } from '../../yang/xml/writer.js';
import { parsed } from './data.js';

/** Without layout and namespace declarations. */
export const compact = (xml: string) =>
  xml
    .replace(/ xmlns(:[\w-]+)?="[^"]*"/g, '')
    .replace(/>\s+</g, '><')
    .trim();

export const subtree = (xml: string, attributes = '') =>
  subtreeFilter(parseElement(`<filter ${attributes}>${xml}</filter>`));

export function readerOf(
  schema,
  data,
  { view = 'configuration', providers = [], access = FULL_ACCESS } = {},
) {
  const tree = typeof data === 'string' ? parsed(schema, data) : data;
  const result = async ({ xpath, xml, ...request } = {}) => {
    const filter =
      xpath !== undefined ? xpathFilter(schema, xpath, []) : xml !== undefined ? subtree(xml) : undefined;
    return read({ schema, tree, view, providers }, { filter, ...request }, access);
  };
  const get = async (request?) => compact([...writeXml(schema, await result(request))].join(''));
  return { tree, result, get };
}
