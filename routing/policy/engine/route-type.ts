import type { Attributes } from '../../routes/index.js';

/** A route that names no protocol is taken for a BGP route if it has a peer's AS. */
export function mayBeBgp({ protocol }: Attributes): boolean {
  return protocol === undefined || protocol === 'bgp';
}

/**
 * The route's own type, or else that of its BGP session: internal if the peer is in the local AS (RFC 4271 §1.1).
 * Routers dump the routes that they originate as from AS 0, which no peer can have (RFC 7607).
 */
export function routeTypeOf(attributes: Attributes, localAs: number | undefined): string | undefined {
  const { routeType, neighborAs } = attributes;
  if (routeType !== undefined || !neighborAs || localAs === undefined || !mayBeBgp(attributes))
    return routeType;
  return neighborAs === localAs ? 'bgp-internal' : 'bgp-external';
}
