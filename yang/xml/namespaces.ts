export const NETCONF_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
/** Of the `insert`, `key` and `value` attributes (RFC 7950 §5.3.1). */
export const YANG_NAMESPACE = 'urn:ietf:params:xml:ns:yang:1';
export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

const ENVELOPES: ReadonlySet<string> = new Set([
  '',
  NETCONF_NAMESPACE,
  'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda',
  'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults',
]);

/** No namespace, or one of the protocol's, which data inherits when its author gave it none. */
export function isEnvelopeNamespace(namespace: string): boolean {
  return ENVELOPES.has(namespace);
}

export type Prefixes = readonly (readonly [prefix: string, namespace: string])[];

/** The default namespace has the prefix ''. */
export function namespaceOf(prefixes: Prefixes, prefix: string): string | undefined {
  // Every element asks, and taking each pair apart would cost an iterator.
  for (const pair of prefixes) if (pair[0] === prefix) return pair[1];
  return undefined;
}
