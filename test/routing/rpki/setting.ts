// A table with routes in each state, two versions of its VRPs, and a policy that rejects what is invalid.
import { jsonLines } from '../../support/impact.js';
import { ACCEPT, contexts, ietf, matchRpki, OURS, REJECT, xml } from '../../support/policy.js';
import { vrpJson } from '../../support/vrps.js';

export const ROUTES = [
  ['192.0.2.0/24', '64510 64499'],
  ['192.0.2.0/25', '64510 64499'],
  ['198.51.100.0/24', '64510 64501'],
  ['203.0.113.0/24', '64510 64502'],
  ['2001:db8::/32', '64510 64499'],
].map(([prefix, path]) => ({ prefix, neighbor: '192.0.2.1', 'neighbor-as': 64510, 'as-path': path }));

export const STATES = ['valid', 'invalid', 'not-found', 'not-found', 'valid'];
/** The /25 is now allowed, and two prefixes belong to another AS. */
export const NEW_STATES = ['valid', 'valid', 'invalid', 'invalid', 'valid'];

export const FILES = {
  table: jsonLines(ROUTES),
  'vrps.json': vrpJson('192.0.2.0/24 24 64499', '2001:db8::/32 48 64499').replace(
    '{',
    '{"metadata":{"buildtime":"2026-01-02T03:04:05Z"},',
  ),
  'new.json': vrpJson(
    '192.0.2.0/24 25 64499',
    '2001:db8::/32 48 64499',
    '198.51.100.0/24 24 1',
    '192.0.2.128/25 25 64500',
    '203.0.113.0/24 24 0',
  ),
  'cut.json': '{"roas": [\n{"asn": 1, "pre',
};

export const vrpFile = (name: string) => xml({ rpki: { ...OURS, 'vrp-file': name } });

export const edge = (more = {}) =>
  contexts({
    name: 'edge',
    'route-table': 'table',
    ietf: { 'apply-policy': { 'import-policy': 'in' } },
    ...more,
  });

export const POLICY = ietf({
  policies: {
    in: [
      { name: 'drop', conditions: matchRpki('invalid'), actions: REJECT },
      { name: 'rest', actions: ACCEPT },
    ],
  },
});

/** A RIB that "edge" feeds. Its own prefix is valid only by the new VRPs, and "peer" gets what is valid. */
export const ROUTER =
  xml({ ribs: { ...OURS, rib: { name: 'main', 'local-as': 64500, originate: '192.0.2.128/25' } } }) +
  ietf({ policies: { out: [{ conditions: matchRpki('valid'), actions: ACCEPT }] } }) +
  edge({ rib: 'main' }) +
  contexts({ name: 'peer', rib: 'main', ietf: { 'apply-policy': { 'export-policy': 'out' } } });

export const NO_VRPS = `Statement "drop" of policy "in" cannot be evaluated: it needs the route's RPKI state, and no VRPs are loaded`;
