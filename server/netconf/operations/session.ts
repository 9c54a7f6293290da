import type { Outcome } from '../session/answer.js';
import { invalidParameter, type Operations, type Request } from './operation.js';

/** RFC 6241 §7.8. The locks are free before the reply, so a client's next session finds them so. */
async function closeSession({ session }: Request): Promise<Outcome> {
  await session.release({ reason: 'closed' });
  return { afterwards: () => session.end({ reason: 'closed' }) };
}

/** RFC 6241 §7.9. */
async function killSession({ input, session, sessions }: Request): Promise<void> {
  const id = Number(input.number('session-id'));
  if (id === session.id)
    throw invalidParameter('session-id', 'A session cannot kill itself. Use <close-session/>.');
  const victim = sessions.find(id);
  if (!victim) throw invalidParameter('session-id', `There is no session ${id}.`);
  const failure = `The session was killed by session ${session.id} (${session.user}).`;
  await victim.end({ reason: 'killed', killedBy: session.id, failure });
}

export const SESSION_OPERATIONS: Operations = {
  'ietf-netconf:close-session': closeSession,
  'ietf-netconf:kill-session': killSession,
};
