// node examples/application/serve.js
import { startServer } from 'signalbox';
import { tickets } from './tickets.js';

const server = await startServer({
  routing: false,
  applications: [tickets],
  config: '{"example-tickets:pools": {"pool": [{"name": "vlans", "first": 100}]}}',
});
process.once('SIGINT', () => server.close());
console.log(`ssh -p ${server.port} admin@${server.host} -s netconf   # password: ${server.createdPassword}`);
