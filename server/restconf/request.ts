import type { Job } from '../../base/index.js';
import type { Limits, Principal, Service } from '../../service/index.js';
import type { Exchange } from '../http/index.js';
import type { QueryParameters } from './messages/query.js';

/** A request that has logged in. */
export interface Request {
  readonly exchange: Exchange;
  readonly service: Service;
  readonly limits: Limits;
  readonly who: Principal;
  readonly signal: AbortSignal;
  /** For decoding and encoding. */
  readonly job: Job;
  readonly query: QueryParameters;
  /** The origin that the URLs in the server's state have. */
  readonly ownOrigin: string;
}
