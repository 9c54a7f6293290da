// Event notifications (RFC 5277): the stream, and who subscribes to it.

import { Cancelled, type Job, sizeText } from '../../base/index.js';
import type { Application, Datastores } from '../../datastore/index.js';
import { prepareForNotifications } from '../../datastore/index.js';
import { type Cursor, type JsonObject, Refusal } from '../../yang/index.js';
import type { AccessControl } from '../access/access-control.js';
import type { Limits } from '../limits.js';
import type { Principal, Session, Sessions } from '../sessions.js';
import { stateless } from '../stateless.js';
import { messageFor, type StreamEvent } from './event.js';
import { feedStream } from './sources.js';
import type { EventStream } from './stream.js';
import { STREAMS_MODULE, Subscription, type Terms } from './subscription.js';
import { weighFilter } from './weight.js';

/** Reports the streams (RFC 5277 §3.2.5). */
export function createStreamsApplication(stream: EventStream): Application {
  const name = `${STREAMS_MODULE}:netconf`;
  return stateless('streams', [
    { parent: '/', children: [name], read: () => ({ [name]: { streams: { stream: [stream.describe()] } } }) },
  ]);
}

interface SubscriptionsOptions {
  readonly stream: EventStream;
  readonly datastores: Datastores;
  readonly sessions: Sessions;
  readonly access: AccessControl;
  readonly limits: Limits;
}

export class Subscriptions {
  /** Those that are not over, with who made each and what its filter weighs. */
  private readonly active = new Map<
    Subscription,
    { readonly who: Principal; readonly filterBytes: number }
  >();

  constructor(private readonly options: SubscriptionsOptions) {
    const { stream, datastores, sessions } = options;
    feedStream(stream, datastores.schema, datastores.events, sessions);
    sessions.on('end', (session) => this.find(session)?.cancel());
  }

  /** The subscription lasts until its stop time, the end of its session, or the end of the job. */
  async add(who: Principal, terms: Terms, job: Job): Promise<Subscription> {
    const { stream, datastores, limits } = this.options;
    const { schema } = datastores;
    if (who.session && this.find(who.session)) {
      // RFC 5277 §6.5.
      const message = 'This session already has a subscription. For another, open another session.';
      throw new Refusal({ tag: 'operation-failed', layer: 'protocol', message });
    }
    const filter = terms.filter && (await job.run(prepareForNotifications(schema, terms.filter)));
    const filterBytes = terms.filter ? weighFilter(terms.filter) : 0;
    return stream.whenCurrent(() => {
      if (who.session?.ended) throw new Cancelled();
      job.throwIfCancelled();
      if (filterBytes > 0) this.checkRoomForFilter(filterBytes);
      const subscription: Subscription = new Subscription({
        ...terms,
        filter,
        schema,
        stream,
        limits,
        job,
        visible: (event) => this.visibleTo(who.user, event),
        onOver: () => this.active.delete(subscription),
      });
      this.active.set(subscription, { who, filterBytes });
      return subscription;
    });
  }

  describeStream(): JsonObject {
    return this.options.stream.describe();
  }

  cancelAll(): void {
    for (const subscription of this.active.keys()) subscription.cancel();
  }

  private find(session: Session): Subscription | undefined {
    for (const [subscription, { who }] of this.active) if (who.session === session) return subscription;
    return undefined;
  }

  private checkRoomForFilter(bytes: number): void {
    const most = this.options.limits.subscriptionFilterBytes;
    const taken = [...this.active.values()].reduce((sum, { filterBytes }) => sum + filterBytes, 0);
    if (taken + bytes <= most) return;
    throw new Refusal({
      tag: 'resource-denied',
      message: `With this filter, those of all subscriptions would take more than the limit of ${sizeText(most)}. Use a smaller filter, or end another subscription.`,
    });
  }

  /** By the rules of the moment, so that a right that is taken away also ends what a replay would show. */
  private visibleTo(user: string, event: StreamEvent): Cursor | undefined {
    const { access, datastores } = this.options;
    const rights = access.rightsOf(user, datastores.running);
    return access.mayDeliver(rights, event) ? messageFor(rights, event) : undefined;
  }
}
