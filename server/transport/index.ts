// The listeners that protocols share. A `Transport` is a byte stream from a user who has logged in.

export { readAuthorization } from './requests/credentials.js';
export { drained } from './requests/flow.js';
export { Gate, TurnedAway, type Visit } from './requests/gate.js';
export { loadHostKey } from './ssh/host-key.js';
export { SshListener } from './ssh/listener.js';
export { type TlsFiles, TlsIdentity } from './tls/identity.js';
export { type Connection, Listener } from './tls/listener.js';
export type { Transport } from './transport.js';
