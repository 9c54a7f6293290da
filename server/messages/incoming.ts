import { Refusal } from '../../yang/data/errors.js';
import { XmlParser } from '../../yang/xml/parser.js';
import { hasCode } from '../private-file.js';
import { type ContentReader, handlerFor } from './content-reader.js';

/** The bytes of one message on their way to its reader. After a fault, the rest is only counted. */
export class IncomingMessage {
  size = 0;
  /** A Refusal, unless the fault is ours. */
  fault: unknown;
  private readonly decoder = new TextDecoder('utf-8', { fatal: true });
  private readonly parser: XmlParser;

  constructor(document: ContentReader) {
    this.parser = new XmlParser(handlerFor(document));
  }

  write(bytes: Buffer): void {
    this.size += bytes.length;
    this.attempt(() => this.parser.write(this.decoder.decode(bytes, { stream: true })));
  }

  end(): void {
    this.attempt(() => {
      this.parser.write(this.decoder.decode());
      this.parser.end();
    });
  }

  private attempt(step: () => void): void {
    if (this.fault !== undefined) return;
    try {
      step();
    } catch (error) {
      const message = 'The message is not valid UTF-8, the only encoding of NETCONF (RFC 6241, section 3).';
      const isEncoding = hasCode(error, 'ERR_ENCODING_INVALID_ENCODED_DATA');
      this.fault = isEncoding ? new Refusal({ tag: 'malformed-message', layer: 'rpc', message }) : error;
    }
  }
}
