import type { Annotation } from '../schema/model.js';

/**
 * Tags a value as a default. No module defines it: RFC 6243 §6 gives its XML namespace, and
 * RFC 8040 §4.8.9 its name in JSON.
 */
export const DEFAULT_ANNOTATION: Annotation = {
  name: 'default',
  type: { kind: 'boolean', typedefs: [] },
  module: {
    name: 'ietf-netconf-with-defaults',
    namespace: 'urn:ietf:params:xml:ns:netconf:default:1.0',
    prefix: 'wd',
    revision: undefined,
    text: '',
    yangVersion: '1',
    implemented: false,
    features: [],
    deviatedBy: [],
    submodules: [],
    annotations: new Map(),
    extensions: [],
  },
};
