// §3.5. Subscriptions read the operational datastore, which has configuration, defaults in use and state.
import type { ServerDuplexStream } from '@grpc/grpc-js';
import { Cancelled, Queue } from '../../../base/index.js';
import { drained } from '../../transport/index.js';
import type { Call } from '../call.js';
import {
  SubscriptionList_Mode as Mode,
  type SubscribeRequest,
  SubscribeRequestSchema,
  type Subscription,
  type SubscriptionList,
} from '../generated/gnmi_pb.js';
import { decodeMessage, extensionOf } from '../messages/decode.js';
import { encodeResponses } from '../messages/notifications.js';
import { readTerms, type Selection } from '../messages/selection.js';
import { invalid, unimplemented } from '../messages/status.js';
import { SYNC_RESPONSE } from '../messages/wire.js';
import { type Feed, openFeeds, type Report } from './feeds.js';
import { selectAll } from './selections.js';

type Stream = ServerDuplexStream<Buffer, Buffer>;

class Subscriber {
  /** The responses of one report stay together. */
  private readonly turns = new Queue();
  private readonly incoming: AsyncIterator<Buffer>;

  constructor(
    private readonly call: Call,
    private readonly stream: Stream,
  ) {
    this.incoming = stream.iterator({ destroyOnReturn: false });
  }

  async run(): Promise<void> {
    const { service, visit, job } = this.call;
    const first = await this.receive();
    if (first?.request.case !== 'subscribe')
      throw invalid('The first request of a Subscribe call must have a subscription list.');
    const list = first.request.value;
    if (list.subscription.length === 0) throw invalid('The subscription list is empty.');
    if (list.qos?.marking)
      throw unimplemented('This server cannot mark its packets. Give no qos, or the marking 0.');
    const terms = readTerms(service.schema, list, first.extension);
    const selections = await job.run(
      selectAll(
        terms,
        list.subscription.map(({ path }) => path),
      ),
    );
    if (list.mode === Mode.ONCE) return this.sendAll(list.updatesOnly ? [] : selections);
    visit.becomeLasting();
    if (list.mode === Mode.POLL) return this.servePolls(list, selections);
    if (list.mode !== Mode.STREAM) throw invalid(`There is no mode ${list.mode}.`);
    return this.serveStream(list, selections);
  }

  /** Undefined once the client has closed its side. */
  private async receive(): Promise<SubscribeRequest | undefined> {
    const { job } = this.call;
    const next = await job.wait(this.incoming.next().catch(() => Promise.reject(new Cancelled())));
    return next.done ? undefined : job.run(decodeMessage(SubscribeRequestSchema, next.value));
  }

  private async write(response: Buffer): Promise<void> {
    const { visit, limits, job } = this.call;
    job.throwIfCancelled();
    if (!this.stream.write(response)) await drained(this.stream, visit, limits.sendTimeoutMs);
  }

  private send(selection: Selection, { time, content }: Report): Promise<void> {
    return this.turns.run(async () => {
      for (const response of encodeResponses(selection, time, content)) {
        if (response) await this.write(response);
        await this.call.job.pace();
      }
    });
  }

  private async sendAll(selections: readonly Selection[]): Promise<void> {
    const { service, who, signal } = this.call;
    const time = Date.now();
    // They begin together, and so read one snapshot.
    const readings = await Promise.all(
      selections.map(async (selection) => ({
        selection,
        ...(await service.read(who, { ...selection.request, datastore: 'operational' }, signal)),
      })),
    );
    for (const { selection, data } of readings) await this.send(selection, { time, content: data });
    await this.write(SYNC_RESPONSE);
  }

  private async servePolls(
    { updatesOnly }: SubscriptionList,
    selections: readonly Selection[],
  ): Promise<void> {
    await this.sendAll(updatesOnly ? [] : selections);
    for (let next = await this.receive(); next; next = await this.receive()) {
      if (next.request.case !== 'poll')
        throw invalid(
          'After its subscription list, a POLL call takes only polls. For other paths, make another call.',
        );
      extensionOf(next.extension, undefined);
      await this.sendAll(selections);
    }
  }

  private async serveStream(
    { subscription, updatesOnly }: SubscriptionList,
    selections: readonly Selection[],
  ): Promise<void> {
    const feeds: Feed[] = [];
    for (const [index, selection] of selections.entries()) {
      this.call.job.makeRoom();
      feeds.push(...(await openFeeds(this.call, selection, subscription[index] as Subscription)));
    }
    for (const { selection, reports, syncs } of feeds) {
      const first = await reports.next();
      if (!first.done && syncs && !updatesOnly) await this.send(selection, first.value);
    }
    await this.write(SYNC_RESPONSE);
    await Promise.all([this.refuseMore(), ...feeds.map((feed) => this.follow(feed))]);
  }

  /** A client may close its side and go on reading, so that is no end. */
  private async refuseMore(): Promise<void> {
    if (await this.receive())
      throw invalid('A STREAM call takes only one request. For other paths, make another call.');
  }

  private async follow({ selection, reports }: Feed): Promise<never> {
    for (let next = await reports.next(); !next.done; next = await reports.next())
      await this.send(selection, next.value);
    throw new Cancelled();
  }
}

/** Resolves when a subscription has come to its own end, which one in STREAM mode never does. */
export function subscribe(call: Call, stream: Stream): Promise<void> {
  return new Subscriber(call, stream).run();
}
