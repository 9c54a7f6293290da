// One request and its reply, the same in both versions of HTTP.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Http2ServerResponse } from 'node:http2';
import { Cancelled, Job, sizeText } from '../../base/index.js';
import type { Limits } from '../../service/index.js';
import { type DataError, type ErrorTag, Refusal } from '../../yang/index.js';
import { drained, type Visit } from '../transport/index.js';

export interface Reply {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders | undefined;
  /** Each piece is made when the client has room for it. An empty one is an offer to pause. */
  readonly body?: Iterable<string> | undefined;
}

/** A refusal whose status its error tag alone does not tell. */
export class HttpRefusal extends Refusal {
  constructor(
    readonly status: number,
    cause: ErrorTag | readonly DataError[],
    message = '',
    readonly headers: OutgoingHttpHeaders = {},
  ) {
    super(typeof cause === 'string' ? { tag: cause, layer: 'protocol', message } : cause);
  }
}

/** No reply is cached, sniffed, framed, or read by a page of another origin. */
const COMMON_HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
};

/** A reply up to this length is sent at once, with its Content-Length. */
const CHUNK_LENGTH = 32 * 1024;

export class Exchange {
  /** The connection is to be closed after the reply. */
  endsConnection = false;
  private readonly pacer = new Job();

  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    readonly visit: Visit,
    private readonly limits: Limits,
  ) {}

  get method(): string {
    return this.request.method ?? '';
  }

  /** The path and the query, as they came. */
  get target(): string {
    return this.request.url ?? '';
  }

  get isSecure(): boolean {
    return 'encrypted' in this.visit.connection.socket;
  }

  get authority(): string {
    return this.header(':authority') ?? this.header('host') ?? '';
  }

  /** The server's, as the client names it. */
  get origin(): string {
    return this.isSecure
      ? `https://${this.authority.replace(/:443$/, '')}`
      : `http://${this.authority.replace(/:80$/, '')}`;
  }

  get hasReplied(): boolean {
    return this.response.headersSent;
  }

  header(name: string): string | undefined {
    return this.request.headers[name]?.toString();
  }

  /** Hands on the body as it arrives, within the limits on its size and time. */
  async receive(take: (bytes: Buffer) => void, most = this.limits.messageBytes): Promise<void> {
    const { request, visit, limits } = this;
    const tooBig = (): HttpRefusal =>
      new HttpRefusal(413, 'too-big', `The request is larger than the limit of ${sizeText(most)}.`);
    if (Number(this.header('content-length')) > most) throw tooBig();
    if (/^100-continue$/i.test(this.header('expect') ?? '')) this.response.writeContinue();
    let size = 0;
    await new Promise<void>((resolve, reject) => {
      const finish = (error?: unknown): void => {
        clearTimeout(timer);
        visit.signal.removeEventListener('abort', cancel);
        request.off('data', onData).off('end', finish);
        if (error === undefined) resolve();
        else reject(error);
      };
      const cancel = (): void => finish(new Cancelled());
      const timer = setTimeout(() => {
        const message = `The request was not complete after ${limits.messageTimeoutMs / 1000} seconds.`;
        finish(new HttpRefusal(408, 'operation-failed', message));
      }, limits.messageTimeoutMs);
      const onData = (bytes: Buffer): void => {
        try {
          size += bytes.length;
          if (size > most) throw tooBig();
          take(bytes);
        } catch (error) {
          finish(error);
        }
      };
      visit.signal.addEventListener('abort', cancel);
      request.on('data', onData).on('end', finish);
      if (visit.signal.aborted) cancel();
    });
    // HTTP/2 also ends the body of a request that its client has reset.
    if (this.response instanceof Http2ServerResponse && this.response.stream.rstCode) throw new Cancelled();
  }

  /** It fails without having sent anything if the body does so early on. */
  async reply({ status, headers, body }: Reply): Promise<void> {
    let pending = '';
    for (const piece of body ?? []) {
      pending += piece;
      if (pending.length > CHUNK_LENGTH) {
        if (!this.hasReplied) this.begin(status, headers);
        if (this.method === 'HEAD') return this.end();
        await this.write(pending);
        pending = '';
      }
      await this.pacer.pace();
      if (this.visit.signal.aborted) throw new Cancelled();
    }
    const hasLength = status !== 204 && status !== 304;
    if (!this.hasReplied)
      this.begin(status, hasLength ? { ...headers, 'content-length': Buffer.byteLength(pending) } : headers);
    this.end(this.method === 'HEAD' ? '' : pending);
  }

  begin(status: number, headers: OutgoingHttpHeaders | undefined): void {
    // HTTP/1.1 would have to read the rest of a body that is not wanted, to find the next request.
    const closes =
      this.request.httpVersionMajor === 1 && (this.endsConnection || status === 408 || status === 413);
    this.response.writeHead(status, {
      ...COMMON_HEADERS,
      ...headers,
      ...(closes && { connection: 'close' }),
    });
  }

  /**
   * Resolves when there is room for more. No empty text is ever written: when one ends a batch of writes, Node's HTTP/2
   * frees the batch before it is sent, and the client gets whatever is then in that memory.
   */
  async write(text: string): Promise<void> {
    if (text !== '' && !this.response.write(text))
      await drained(this.response, this.visit, this.limits.sendTimeoutMs);
  }

  end(text = ''): void {
    const { response } = this;
    const session = response instanceof Http2ServerResponse ? response.stream.session : undefined;
    if (text === '') response.end();
    else response.end(text);
    if (!session || !this.endsConnection) return;
    session.close();
  }

  /** Half a reply cannot be taken back, and must not pass for a whole one. */
  breakOff(): void {
    const { response } = this;
    if (response instanceof Http2ServerResponse)
      response.stream.destroy(new Error('The reply is broken off.'));
    else response.destroy();
  }
}
