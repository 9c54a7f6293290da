// The body of a request, as text.
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { type Arrival, hasCode, type OutOfMemory } from '../../../base/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Request } from '../request.js';
import { bodyFormat, type Format } from './media.js';

export interface Body {
  readonly format: Format;
  readonly text: string;
}

/** A body becomes one string, and V8's longest is just under 512 MiB. */
const MOST_BYTES = 500 * 2 ** 20;

/** Smaller bodies are taken however full the heap is. */
const SMALL_BYTES = 16 * 1024;

class IncomingText implements Arrival {
  size = 0;
  text = '';
  private decoder: TextDecoder | undefined;
  private shortage: OutOfMemory | undefined;

  write(bytes?: Buffer): void {
    if (this.shortage) throw this.shortage;
    if (!this.decoder && (!bytes || isAscii(bytes))) this.text += bytes?.toString('latin1') ?? '';
    else {
      // A byte order mark is one only at the start.
      this.decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: this.size > 0 });
      this.text += this.decoder.decode(bytes, { stream: bytes !== undefined });
    }
    this.size += bytes?.length ?? 0;
  }

  giveUp(reason: OutOfMemory): void {
    this.shortage = reason;
    this.text = '';
  }
}

/** Undefined if there is none. A Content-Type without a body means nothing. */
export async function readBody({ exchange, service: { heap }, limits }: Request): Promise<Body | undefined> {
  const incoming = new IncomingText();
  let format = Number(exchange.header('content-length')) > 0 ? bodyFormat(exchange) : undefined;
  try {
    await exchange.receive(
      (bytes) => {
        format ??= bodyFormat(exchange);
        incoming.write(bytes);
        if (incoming.size <= SMALL_BYTES) return;
        heap.arrivals.add(incoming);
        // The text is copied once more before it is parsed.
        heap.makeRoom(incoming.size);
      },
      Math.min(limits.messageBytes, MOST_BYTES),
    );
    incoming.write();
  } catch (error) {
    if (!hasCode(error, 'ERR_ENCODING_INVALID_ENCODED_DATA')) throw error;
    throw new Refusal({ tag: 'malformed-message', layer: 'rpc', message: 'The body is not valid UTF-8.' });
  } finally {
    heap.arrivals.delete(incoming);
  }
  return format && incoming.text !== '' ? { format, text: incoming.text } : undefined;
}
