// The listeners that protocols share. A `Transport` is a byte stream from a user who has logged in.

export { loadHostKey } from './ssh/host-key.js';
export { SshListener } from './ssh/listener.js';
export type { Transport } from './transport.js';
