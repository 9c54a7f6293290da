import { rootCursor } from '../../../yang/accessible-tree.js';
import type { Schema } from '../../../yang/schema/model.js';
import { parsed } from '../../support/data.js';
import { applicationsOver } from '../../support/impact.js';
import { serve } from '../../support/server.js';

/** A server with every application, a session of `admin`, and the configuration as a tree of the server's schema. */
export async function routingServer(configuration: string, options = {}) {
  let schema: Schema;
  const initial = async (loaded) => {
    schema = loaded;
    return [];
  };
  const server = await serve({ applications: applicationsOver(), initial, ...options });
  const admin = await server.connect();
  await admin.must(`<edit-config><target><running/></target><config>${configuration}</config></edit-config>`);
  return { server, admin, schema, root: rootCursor(schema, parsed(schema, configuration)) };
}
