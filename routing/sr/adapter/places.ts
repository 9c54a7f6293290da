// Where the SR configuration is in the tree.

export const INTERFACE = '/ietf-interfaces:interfaces/interface';

export const NETWORK = '/ietf-network:networks/network';
export const NODE = 'node';
export const LINK = 'ietf-network-topology:link';

const SR_POLICY = '/ietf-routing:routing/ietf-sr-policy:segment-routing/sr-policy';
export const ATTRIBUTES = `${SR_POLICY}/policy-attributes`;
export const AFFINITY = `${ATTRIBUTES}/affinity-map/affinity`;
export const SEGMENT_LIST = `${ATTRIBUTES}/segment-lists/segment-list`;
export const POLICY = `${SR_POLICY}/policies/policy`;
export const CANDIDATE = 'candidate-paths/candidate-path';
export const SEGMENT = 'segments/segment';
