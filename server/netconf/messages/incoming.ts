import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { Arrival, HeapGuard, OutOfMemory } from '../../../base/index.js';
import { hasCode } from '../../../base/index.js';
import type { InputLimits } from '../../../yang/index.js';
import { Refusal, XmlParser } from '../../../yang/index.js';
import { type ContentReader, handlerFor } from './content-reader.js';

/** Smaller messages are taken however full the heap is, so that locks, reads and small edits go on. */
const SMALL_BYTES = 16 * 1024;

/** The bytes of one message on their way to its reader. After a fault, the rest is only counted. */
export class IncomingMessage implements Arrival {
  size = 0;
  /** Its size when the heap was last measured. */
  private measuredAt = 0;
  /** A Refusal or `OutOfMemory`, unless the fault is ours. */
  fault: unknown;
  /** Made only for a message that is not all ASCII: it is slow to make, to use and to collect. */
  private decoder: TextDecoder | undefined;
  private parser: XmlParser | undefined;

  constructor(
    private readonly document: ContentReader,
    private readonly heap: HeapGuard,
    limits: InputLimits,
  ) {
    this.parser = new XmlParser(handlerFor(document), { limits });
  }

  write(bytes: Buffer): void {
    this.attempt(() => this.parser?.write(this.decode(bytes)));
    this.size += bytes.length;
    if (this.size <= SMALL_BYTES || !this.parser) return;
    this.heap.arrivals.add(this);
    if (this.size - this.measuredAt < SMALL_BYTES) return;
    this.measuredAt = this.size;
    this.heap.makeRoom();
  }

  end(): void {
    if (this.size > SMALL_BYTES) this.heap.arrivals.delete(this);
    this.attempt(() => {
      if (this.decoder) this.parser?.write(this.decoder.decode());
      this.parser?.end();
    });
  }

  giveUp(reason: OutOfMemory): void {
    this.fault = reason;
    this.discard();
  }

  discard(): void {
    this.heap.arrivals.delete(this);
    this.parser = undefined;
    this.document.discard?.();
  }

  private decode(bytes: Buffer): string {
    if (!this.decoder && isAscii(bytes)) return bytes.toString('latin1');
    // A byte order mark is one only at the start of the message.
    this.decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: this.size > 0 });
    return this.decoder.decode(bytes, { stream: true });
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
