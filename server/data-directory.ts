// What a data directory holds.
export const STORE_FOLDER = 'store';
export const USERS_FILE = 'users.json';
export const HOST_KEY_FILE = 'ssh_host_key';
export const WITNESS_FILE = 'store.seal';
