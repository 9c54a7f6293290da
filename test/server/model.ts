// The model that the server's tests configure.
import { serve } from '../support/server.js';

const YANG = `
  identity colour;
  identity red { base colour; }
  container box {
    leaf name { type string; }
    leaf size { type uint8; default 5; }
    leaf colour { type identityref { base colour; } }
    leaf favourite { type leafref { path "../item/id"; } }
    list item {
      key id;
      ordered-by user;
      leaf id { type string; }
      leaf weight { type uint8; }
    }
  }`;

export const box = (content) => `<box xmlns="urn:test">${content}</box>`;
export const named = (name) => box(`<name>${name}</name>`);
export const item = (id, content = '') => `<item><id>${id}</id>${content}</item>`;

/** The box's name in a datastore. */
export async function nameIn(client, datastore) {
  return (await client.must(`<get-config><source><${datastore}/></source></get-config>`)).data.box?.name;
}

/** Stops a test whose preparation has failed. */
export async function done(reply) {
  const { ok, text } = await reply;
  if (!ok) throw new Error(text);
}

export const tagsOf = async (reply) => (await reply).errors.map(({ tag }) => tag);

export function serveBox(options = {}) {
  return serve({ yang: YANG, ...options });
}

/** A server whose running has a box named "start", and two sessions. */
export async function twoSessions(options = {}) {
  const server = await serveBox(options);
  const [a, b] = [await server.connect(), await server.connect()];
  await done(a.edit('running', named('start')));
  return { server, a, b };
}

export function copy(client, source, target) {
  return client.rpc(`<copy-config><target><${target}/></target><source>${source}</source></copy-config>`);
}

export function kill(client, sessionId) {
  return client.rpc(`<kill-session><session-id>${sessionId}</session-id></kill-session>`);
}

/** Each resolves when `other` can see that the session has gone. */
export const WAYS_TO_END = Object.entries({
  'close-session': (session) => session.close(),
  'kill-session': (session, other) => done(kill(other, session.sessionId)),
  'a lost connection': (session) => session.drop(),
  'the end of its input': (session) => session.channel.eof(),
  'a closed channel': (session) => session.channel.close(),
  'a framing error': (session) => session.write('\n#0\n'),
}).map(([name, end]) => [
  name,
  async (session, other) => {
    await end(session, other);
    while ((await other.get(`/netconf-state/sessions/session[session-id=${session.sessionId}]`)).data);
  },
]);
