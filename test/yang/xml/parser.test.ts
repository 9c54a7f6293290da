import { describe, expect, it } from 'vitest';
import { ElementBuilder, parseElement } from '../../../yang/xml/element.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { parseXml, XmlParser } from '../../../yang/xml/parser.js';
import { errorsOf } from '../../support/data.js';

describe('the XML parser', () => {
  const text =
    '\n <?xml version="1.0" encoding="UTF-8"?>\n<p:a xmlns:p="urn:p" xmlns="urn:d" p:x="1" y="&#233;"><b xmlns="">😀&amp;<![CDATA[<]]><!-- c --></b><c/></p:a>\n';

  it('resolves namespaces and references, after blanks before the declaration', () => {
    expect(parseElement(text)).toMatchObject({
      namespace: 'urn:p',
      name: 'a',
      attributes: [
        { namespace: 'urn:p', name: 'x', value: '1' },
        { namespace: '', name: 'y', value: 'é' },
      ],
      children: [
        { namespace: '', name: 'b', children: ['😀&<'] },
        { namespace: 'urn:d', name: 'c' },
      ],
    });
  });

  it('gives the same however the text is cut', () => {
    const builder = new ElementBuilder();
    const parser = new XmlParser(builder);
    for (const unit of text.split('')) parser.write(unit);
    parser.end();
    expect(builder.element).toEqual(parseElement(text));
  });

  it('takes an undeclared nc: on an attribute for NETCONF', () => {
    expect(parseElement('<a nc:operation="delete"/>').attributes[0].namespace).toBe(NETCONF_NAMESPACE);
  });

  it('tells where each start tag begins', () => {
    const places = [];
    const handler = { open: ({ line, column }) => places.push([line, column]), text() {}, close() {} };
    parseXml('<?xml version="1.0"?>\r\n<a\r\n x="1"><b/>\r\n  <!-- c -->\r\n  <c/></a>', handler);
    expect(places).toEqual([
      [2, 1],
      [3, 8],
      [5, 3],
    ]);
  });

  it.each([
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'document type declarations are not allowed'],
    ['<a>\n<b>\n</a>', '<b> from line 2 is not closed'],
    ['<a>', '<a> from line 1 is not closed'],
    ['<a><?xml version="1.0"?></a>', 'Remove the XML declaration'],
    ['<p:a/>', 'not declared with xmlns:p'],
    ['<a xmlns:p="u" xmlns:q="u" p:x="1" q:x="2"/>', '"x" is given twice'],
    ['<?xml version="1.1"?><a>&#1;</a>', 'malformed character'],
    ['<a/><b/>', 'only one root'],
    ['<a>'.repeat(300), 'nested more than 256 deep'],
  ])('refuses %j', (xml, cause) => {
    expect(errorsOf(() => parseElement(xml))).toMatchObject([
      { tag: 'malformed-message', message: expect.stringContaining(cause) },
    ]);
  });
});
