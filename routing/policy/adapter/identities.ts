import { didYouMean } from '../../../base/index.js';
import type { Schema } from '../../../yang/index.js';
import type { Attributes } from '../../routes/index.js';
import { namesMatchedBy } from '../readers/parts.js';

/** The attributes that name identities, and the bases of those in either model. */
const IDENTITIES: readonly (readonly [
  attribute: keyof Attributes,
  label: string,
  bases: readonly string[],
])[] = [
  [
    'protocol',
    'protocol',
    ['ietf-routing:control-plane-protocol', 'openconfig-policy-types:INSTALL_PROTOCOL_TYPE'],
  ],
  ['routeType', 'route-type', ['ietf-routing-policy:proto-route-type']],
  ['afiSafi', 'afi-safi', ['iana-bgp-types:afi-safi-type', 'openconfig-bgp-types:AFI_SAFI_TYPE']],
  ['metricType', 'metric-type', ['ietf-routing-policy:metric-type']],
  ['routeLevel', 'route-level', ['ietf-routing-policy:route-level']],
];

/** A misspelt name would otherwise just fail to match. Throws a SyntaxError. */
export function checkIdentities(schema: Schema, attributes: Attributes): void {
  for (const [attribute, label, bases] of IDENTITIES) {
    const name = attributes[attribute];
    if (typeof name !== 'string') continue;
    const known = bases.flatMap((base) => namesMatchedBy(schema, base));
    if (known.length > 0 && !known.includes(name)) {
      throw new SyntaxError(`"${name}" is not a known ${label}.${didYouMean(name, known)}`);
    }
  }
}
