import type { Metadata } from '@grpc/grpc-js';
import type { Job } from '../../base/index.js';
import type { Limits, Principal, Service } from '../../service/index.js';
import type { Visit } from '../transport/index.js';

/** A call that has logged in. */
export interface Call {
  readonly service: Service;
  readonly limits: Limits;
  readonly visit: Visit;
  readonly who: Principal;
  readonly signal: AbortSignal;
  /** For decoding and encoding. */
  readonly job: Job;
  readonly metadata: Metadata;
}
