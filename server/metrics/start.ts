import type { Logger } from 'pino';
import type { MetricsEndpoint } from './endpoint.js';

/** Loads the metrics library only now, so that a server without metrics does not wait for it. */
export async function startMetricsEndpoint(
  host: string,
  port: number,
  logger: Logger,
): Promise<MetricsEndpoint> {
  const { MetricsEndpoint } = await import('./endpoint.js');
  const endpoint = new MetricsEndpoint(logger);
  await endpoint.listen(host, port);
  return endpoint;
}
