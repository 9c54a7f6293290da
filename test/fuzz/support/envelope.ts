// Requests whose names, prefixes and values are hard to repeat in a reply.
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { NC } from '../../support/client.js';

const NAMES = ['a', 'b', 'société', '語', 'a·b', 'nc', 'xml2', 'message-id', '_'];
const BAD_NAMES = ['1a', '-', '', 'a:b', 'xml', 'xmlns'];
const NAMESPACES = ['urn:a', 'urn:b', NC, 'urn:a?b&amp;c'];
const RESERVED = ['http://www.w3.org/XML/1998/namespace', 'http://www.w3.org/2000/xmlns/', ''];
const TEXTS = [
  'x',
  'é',
  '😀',
  ' ',
  '\n',
  '\t',
  '&#10;',
  '&#13;',
  '&#9;',
  '&lt;',
  '&quot;',
  "'",
  ']]&gt;',
  '\u0085',
  '\u2028',
];
const BAD_TEXTS = ['\u0001', '&#1;', '\uffff', '&#xd800;', '&nosuch;'];

/** About half of them are well-formed. `moreNames` are for a reader that knows all of XML's name characters. */
export function oddEnvelope(random, moreNames: string[] = []) {
  const mostly = (good, bad) => random.pick(random.chance(0.96) ? good : bad);
  const several = (make) => Array.from({ length: random.pick([0, 1, 2, 3]) }, make);
  const name = () => mostly([...NAMES, ...moreNames], BAD_NAMES);
  const text = () =>
    several(() => mostly(TEXTS, BAD_TEXTS))
      .join('')
      .repeat(random.chance(0.03) ? 5000 : 1);
  const prefixes = [...new Set(several(name))];
  const qualified = () =>
    (prefixes.length > 0 && random.chance(0.6) ? `${random.pick(prefixes)}:` : '') + name();
  const attributes = [
    ...prefixes.map((prefix) => `xmlns:${prefix}="${mostly(NAMESPACES, RESERVED)}"`),
    ...[...new Set(several(qualified))].map((each) => `${each}="${text()}"`),
  ];
  // The errors of the last three quote the names and the text.
  const operation = random.chance(0.6)
    ? '<get><filter/></get>'
    : random.pick([
        `<${qualified()} ${qualified()}="1"/>`,
        `<get ${qualified()}="${text()}"><${qualified()}/></get>`,
        `<kill-session><session-id>${text()}</session-id></kill-session>`,
      ]);
  return `<rpc xmlns="${NC}" message-id="${text()}" ${attributes.join(' ')}>${operation}</rpc>`;
}

/** The root's attributes and prefixes, or undefined if the text is not well-formed by Namespaces in XML. */
export function attributesOf(xml: string) {
  const parser = new SaxesParser({ xmlns: true });
  let root: SaxesTagNS;
  parser.on('opentag', (tag) => {
    root ??= tag;
  });
  try {
    parser.write(xml).close();
  } catch {
    return undefined;
  }
  return Object.values(root.attributes)
    .filter(({ name }) => name !== 'xmlns')
    .map(({ name, uri, value }) => ({ name, uri, value }));
}
