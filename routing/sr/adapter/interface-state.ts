import type { StateProvider } from '../../../datastore/application.js';

/** The mandatory state of RFC 8343. Without a device, an enabled interface is not known to be up. */
export const interfaceStateProvider: StateProvider = {
  parent: '/ietf-interfaces:interfaces/interface',
  children: ['admin-status', 'oper-status'],
  read: (parent) =>
    parent.flag('enabled')
      ? { 'admin-status': 'up', 'oper-status': 'unknown' }
      : { 'admin-status': 'down', 'oper-status': 'down' },
};
