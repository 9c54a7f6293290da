import { Refusal } from '../../yang/index.js';
import { invalidParameter, type Operations, type Request } from './operation.js';

/** RFC 6241 §7.8. The locks are free before the reply, and the protocol closes the connection after it. */
async function closeSession({ who }: Request): Promise<void> {
  if (who.session) return who.session.release({ reason: 'closed' });
  const message = 'This request is not part of a session, so there is none to close.';
  throw new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

/** RFC 6241 §7.9. */
async function killSession({ input, who: { user, session }, sessions }: Request): Promise<void> {
  const id = Number(input.number('session-id'));
  if (id === session?.id)
    throw invalidParameter('session-id', 'A session cannot kill itself. Use <close-session/>.');
  const victim = sessions.find(id);
  if (!victim) throw invalidParameter('session-id', `There is no session ${id}.`);
  const failure = `The session was killed by ${session ? `session ${session.id} (${user})` : user}.`;
  await victim.end({ reason: 'killed', failure, ...(session && { killedBy: session.id }) });
}

export const SESSION_OPERATIONS: Operations = {
  'ietf-netconf:close-session': closeSession,
  'ietf-netconf:kill-session': killSession,
};
