// Event notifications (RFC 5277).

import { sizeText } from '../../../base/index.js';
import type { Application, Datastores } from '../../../datastore/index.js';
import { checkNotificationFilter } from '../../../datastore/index.js';
import type { AccessControl, Limits } from '../../../service/index.js';
import { EventStream, messageFor, type StreamEvent, stateless, weighFilter } from '../../../service/index.js';
import type { Cursor } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Operations, Request } from '../operations/operation.js';
import type { Outcome } from '../session/answer.js';
import type { Session } from '../session/session.js';
import type { Sessions } from '../session/sessions.js';
import { feedStream } from './sources.js';
import { STREAMS_MODULE, Subscription } from './subscription.js';
import { termsOf } from './terms.js';

/** Until it is published, a commit keeps its former tree and its applications' notifications alive. */
const MOST_UNPUBLISHED_COMMITS = 8;

export class Notifications {
  private readonly stream: EventStream;
  private unpublishedCommits = 0;
  private readonly subscriptions = new Map<Session, Subscription>();

  /** Reports the streams (§3.2.5). */
  readonly application: Application = stateless('streams', [
    {
      parent: '/',
      children: [`${STREAMS_MODULE}:netconf`],
      read: () => ({ [`${STREAMS_MODULE}:netconf`]: { streams: { stream: [this.stream.describe()] } } }),
    },
  ]);

  readonly operations: Operations = {
    'notifications:create-subscription': (request) => this.subscribe(request),
  };

  constructor(
    private readonly access: AccessControl,
    private readonly limits: Limits,
  ) {
    this.stream = new EventStream(limits);
  }

  listenTo({ schema, events }: Datastores, sessions: Sessions): void {
    feedStream(this.stream, schema, events, sessions);
    events.on('change', () => {
      this.unpublishedCommits++;
      void this.stream.whenCurrent(() => this.unpublishedCommits--);
    });
    sessions.on('end', (session) => {
      this.subscriptions.get(session)?.cancel();
      this.subscriptions.delete(session);
    });
  }

  /** Commits can be made faster than their notifications, which would then queue without bound. */
  backPressure(): Promise<void> | undefined {
    return this.unpublishedCommits < MOST_UNPUBLISHED_COMMITS
      ? undefined
      : this.stream.whenCurrent(() => undefined);
  }

  private async subscribe({ input, caller, session, datastores }: Request): Promise<Outcome> {
    if (this.subscriptions.get(session)?.isOver === false) {
      // §6.5.
      const message = 'This session already has a subscription. For another, open another session.';
      throw new Refusal({ tag: 'operation-failed', layer: 'protocol', message });
    }
    const terms = termsOf(input);
    if (terms.filter) await caller.job.run(checkNotificationFilter(datastores.schema, terms.filter));
    const filterBytes = terms.filter ? weighFilter(terms.filter) : 0;
    return this.stream.whenCurrent(() => {
      if (session.ended) return {};
      this.subscriptions.delete(session);
      if (filterBytes > 0) this.checkRoomForFilter(filterBytes);
      const subscription = new Subscription({
        ...terms,
        schema: datastores.schema,
        session,
        stream: this.stream,
        limits: this.limits,
        filterBytes,
        visible: (event) => this.visibleTo(session.user, event, datastores),
      });
      this.subscriptions.set(session, subscription);
      // Not awaited: the session goes on answering requests (§6).
      return { afterwards: () => void subscription.run() };
    });
  }

  private checkRoomForFilter(bytes: number): void {
    const most = this.limits.subscriptionFilterBytes;
    const taken = [...this.subscriptions.values()].reduce((sum, { filterBytes }) => sum + filterBytes, 0);
    if (taken + bytes <= most) return;
    throw new Refusal({
      tag: 'resource-denied',
      message: `With this filter, those of all subscriptions would take more than the limit of ${sizeText(most)}. Use a smaller filter, or end another subscription.`,
    });
  }

  /** By the rules of the moment, so that a right that is taken away also ends what a replay would show. */
  private visibleTo(user: string, event: StreamEvent, { running }: Datastores): Cursor | undefined {
    const rights = this.access.rightsOf(user, running);
    return this.access.mayDeliver(rights, event) ? messageFor(rights, event) : undefined;
  }
}
