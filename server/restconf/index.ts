// RESTCONF (RFC 8040, RFC 8527), with YANG Patch (RFC 8072).
export { createRestconfMonitoring, schemaUrl } from './monitoring.js';
export { Restconf } from './restconf.js';
