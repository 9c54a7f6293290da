// GML is ASCII, and writes other characters as HTML does.

/** The names of the characters of ISO 8859-1, from U+00A0 up. */
const LATIN_1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn
  sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave
  Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc
  Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute
  THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml
  igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave
  uacute ucirc uuml yacute thorn yuml`;

const NAMED: ReadonlyMap<string, number> = new Map([
  ...Object.entries({ quot: 0x22, amp: 0x26, apos: 0x27, lt: 0x3c, gt: 0x3e }),
  ...LATIN_1.split(/\s+/).map((name, at): [string, number] => [name, 0xa0 + at]),
]);

/** An ampersand that starts no known reference stays, as the Topology Zoo writes them bare. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#?)(\w+);/g, (reference, numeric: string, name: string) => {
    const code = numeric ? Number(name.replace(/^x/i, '0x')) : NAMED.get(name);
    return code !== undefined && code <= 0x10ffff ? String.fromCodePoint(code) : reference;
  });
}
