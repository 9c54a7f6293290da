// Routes and their attributes, tables in which routes share attributes, and the readers of route files.

export { type AsPath, asPathLength, formatAsPath } from './as-path.js';
export {
  ANNOUNCED,
  ATTRIBUTE_NAMES,
  attributesOf,
  type Draft,
  draftOf,
  isSameAnnouncement,
  isSameAttributes,
  NO_ATTRIBUTES,
  sortedSet,
} from './attributes.js';
export {
  colorOf,
  formatCommunity,
  formatExtCommunity,
  formatIetfExtCommunity,
  formatIpv6ExtCommunity,
  formatLargeCommunity,
  formatOpenconfigExtCommunity,
  formatRawExtCommunity,
  formatRawIpv6ExtCommunity,
  isTransitive,
  type Octets,
  parseCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
  parseLargeCommunity,
  SINGULAR_KINDS,
  singularKindOf,
  WELL_KNOWN_COMMUNITIES,
} from './communities.js';
export {
  otherBandwidthType,
  spellBandwidthInBits,
  spellBandwidthInBytes,
  TRANSITIVE_BANDWIDTH,
} from './link-bandwidth.js';
export { contentOf } from './read/bytes/content.js';
export type { Expected } from './read/decoder.js';
export {
  type ReadOptions,
  RouteFileError,
  readRouteStream,
  readRouteTable,
  unreadable,
} from './read/file.js';
export { ForeignFileError } from './read/foreign.js';
export {
  type Attributes,
  afiSafiOf,
  type Origin,
  type Route,
  RPKI_STATES,
  type RpkiState,
  type Sender,
} from './route.js';
export {
  ATTRIBUTE_MEMBERS,
  attributesFromJson,
  attributesToJson,
  describeChanges,
  givenAttributesFromJson,
  parseOrigin,
  parseRoutePrefix,
  routeFromJson,
  routeToJson,
} from './route-json.js';
export {
  bareName,
  canonicalAddress,
  canonicalRd,
  formatTag,
  MAX_UINT16,
  MAX_UINT32,
  parseAsNumber,
  parseTag,
  withColons,
} from './scalars.js';
export {
  countRoutes,
  listNeighbors,
  numberNeighbors,
  selectRoutes,
  takeRoutes,
  takeShare,
} from './shares.js';
export { Column, RouteTable, RouteTableBuilder, tableOf } from './table.js';
export { joinWarnings, warningsToJson } from './warnings.js';
