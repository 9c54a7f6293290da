// The saxes parser, with our own refusals and a quicker way through names.
import { SaxesParser } from 'saxes';

export class Saxes extends SaxesParser {
  constructor(
    fragment: boolean,
    private readonly refuse: (reason: string) => never,
  ) {
    super({ fragment, defaultXMLVersion: '1.0', forceXMLVersion: true });
  }

  override fail(reason: string): this {
    return this.refuse(reason);
  }
}

interface Internals {
  readonly chunk: string;
  i: number;
  column: number;
  name: string;
  captureNameChars(): number;
}

const IS_ASCII_NAME_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w.:-]/.test(String.fromCharCode(code))),
);
const { captureNameChars } = SaxesParser.prototype as unknown as Internals;

// Names are most of YANG data, and saxes makes two calls for each character. It is left what follows the ASCII ones.
(Saxes.prototype as unknown as Internals).captureNameChars = function (): number {
  const { chunk, i: start } = this;
  let end = start;
  for (; end < chunk.length; end++) {
    const code = chunk.charCodeAt(end);
    if (code >= 128 || IS_ASCII_NAME_CHARACTER[code] === 0) break;
  }
  this.name += chunk.slice(start, end);
  this.column += end - start;
  this.i = end;
  return captureNameChars.call(this);
};
