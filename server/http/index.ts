// HTTP/1.1 and 2, with or without TLS. It knows no resource: a `Site` answers the requests.
export { Exchange, HttpRefusal, type Reply } from './exchange.js';
export { isLoopback } from './origin.js';
export { HttpServer, type Site } from './server.js';
