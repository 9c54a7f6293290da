import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { type Observed, registerMetrics } from './metrics.js';

type Health = 'starting' | 'ok' | 'stopping';

/** Scrapers are few, and must not use up the descriptors that sessions need. */
const MOST_CONNECTIONS = 100;
const IDLE_MS = 30_000;

/** `/metrics` and `/health` over HTTP. It listens before the server does, since a large store takes a while to load. */
export class MetricsEndpoint {
  private health: Health = 'starting';
  private readonly registry = new Registry();
  private readonly http = createServer((request, response) => {
    this.answer(request, response).catch((error: unknown) => {
      this.logger.error({ err: error }, 'cannot collect the metrics');
      response.writeHead(500).end();
    });
  });

  constructor(private readonly logger: Logger) {
    this.http.maxConnections = MOST_CONNECTIONS;
    this.http.timeout = IDLE_MS;
  }

  get address(): AddressInfo {
    return this.http.address() as AddressInfo;
  }

  async listen(host: string, port: number): Promise<void> {
    await once(this.http.listen({ host, port }), 'listening');
    this.http.on('error', (error) => this.logger.error({ err: error }, 'cannot accept a connection'));
  }

  report(health: Health): void {
    this.health = health;
  }

  readonly instrument = (observed: Observed): void => registerMetrics(this.registry, observed);

  close(): void {
    this.http.close();
    this.http.closeAllConnections();
  }

  private async answer({ method, url = '' }: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (status: number, body: string, type = 'text/plain; charset=utf-8'): void =>
      void response.writeHead(status, { 'Content-Type': type, Allow: 'GET, HEAD' }).end(body);
    const [path] = url.split('?');
    if (method !== 'GET' && method !== 'HEAD') send(405, 'Only GET and HEAD are allowed.\n');
    else if (path === '/health') send(this.health === 'ok' ? 200 : 503, `${this.health}\n`);
    else if (path === '/metrics') send(200, await this.registry.metrics(), this.registry.contentType);
    else send(404, 'There are /metrics and /health.\n');
  }
}
