import { EventEmitter } from 'node:events';
import { type HeapGuard, Job } from '../base/index.js';
import type {
  Access,
  DatastoreEvents,
  Datastores,
  Edit,
  Edited,
  EditOptions,
  Lock,
  PathEdit,
  PathEditOptions,
  Readable,
  Reading,
  ReadRequest,
  Revision,
  Settlement,
  Snapshot,
  Trigger,
  Update,
  WritableDatastore,
} from '../datastore/index.js';
import { operationName } from '../datastore/index.js';
import type { DataSchema, InstancePath, JsonObject, OperationSchema, Schema } from '../yang/index.js';
import { asRefusal } from '../yang/index.js';
import type { AccessControl } from './access/access-control.js';
import type { Subscription, Terms } from './notifications/subscription.js';
import type { Subscriptions } from './notifications/subscriptions.js';
import { checkNotes } from './operations/commit-notes.js';
import { dispatch } from './operations/dispatch.js';
import type { Call, Outcome, RequestContext } from './operations/operation.js';
import { subscribe } from './operations/subscribe.js';
import type { Principal, Sessions } from './sessions.js';
import type { Logins } from './users/logins.js';

export interface Query extends ReadRequest {
  readonly datastore: Readable;
}

export interface WatchQuery extends Query {
  readonly trigger: Trigger;
}

export interface EditRequest extends Edit, EditOptions {
  readonly target: WritableDatastore;
}

export interface PathEditRequest extends PathEditOptions {
  readonly target: WritableDatastore;
  readonly edits: readonly PathEdit[];
}

/** A request that has been answered, or whose answer is ready to be written. */
export interface RequestRecord {
  /** The name of the operation whose rights it needed. */
  readonly operation: string;
  readonly outcome: 'ok' | 'refused' | 'failed';
  readonly seconds: number;
}

export interface ServiceParts {
  readonly datastores: Datastores;
  readonly sessions: Sessions;
  readonly logins: Logins;
  readonly access: AccessControl;
  readonly subscriptions: Subscriptions;
  readonly heap: HeapGuard;
}

/** RFC 8341 §3.2.3 judges other protocols' requests by the NETCONF operation that does the same. */
function operationForReading(datastore: Readable): string {
  if (datastore === 'running-and-state') return 'ietf-netconf:get';
  const isNmda = datastore === 'operational' || datastore === 'intended';
  return isNmda ? 'ietf-netconf-nmda:get-data' : 'ietf-netconf:get-config';
}

/**
 * What every protocol calls. Each method applies the principal's access rules, takes and returns data, and throws
 * a `Refusal` for a request that it does not carry out. `signal` tells it that nobody waits any more.
 */
export class Service {
  readonly events = new EventEmitter<{ request: [record: RequestRecord] }>();
  readonly schema: Schema;
  readonly sessions: Sessions;
  readonly logins: Logins;
  /** For protocols to charge what they decode and encode. */
  readonly heap: HeapGuard;

  private readonly operations: ReadonlyMap<string, OperationSchema>;

  constructor(private readonly parts: ServiceParts) {
    this.schema = parts.datastores.schema;
    this.operations = new Map(this.schema.operations.map((each) => [operationName(each), each]));
    this.sessions = parts.sessions;
    this.logins = parts.logins;
    this.heap = parts.heap;
  }

  /** Commits, verdicts and failures, whoever may know of them. */
  get datastoreEvents(): DatastoreEvents {
    return this.parts.datastores.events;
  }

  /** For the server's own monitoring: no access rule applies. */
  get running(): Snapshot {
    return this.parts.datastores.running;
  }

  lockOf(datastore: WritableDatastore): Lock | undefined {
    return this.parts.datastores.lockOf(datastore);
  }

  /** The tops of the state that changes without notice, and so cannot be watched on change. */
  volatileNodes(): DataSchema[] {
    return this.parts.datastores.volatileNodes();
  }

  /** The data belongs to the snapshot of this moment, however late it is written. */
  read(who: Principal, { datastore, ...request }: Query, signal: AbortSignal): Promise<Reading> {
    const operation = this.findOperation(operationForReading(datastore));
    return this.perform(who, operation, [], signal, ({ caller, datastores }) =>
      datastores.select(caller, datastore, request),
    );
  }

  /** Returns the target's revision after the edit. */
  edit(who: Principal, request: EditRequest, signal: AbortSignal): Promise<Revision> {
    const { target, fragments, defaultOperation, ...options } = request;
    const operation = this.findOperation('ietf-netconf:edit-config');
    return this.perform(who, operation, [], signal, (context) => {
      checkNotes(context, operation, options, target);
      return context.datastores.edit(context.caller, target, { fragments, defaultOperation }, options);
    });
  }

  /** One change, made of edits that apply in order. */
  editPaths(
    who: Principal,
    { target, edits, ...options }: PathEditRequest,
    signal: AbortSignal,
  ): Promise<Edited> {
    const replacesAll = edits.some(({ operation, path }) => operation === 'replace' && path.length === 0);
    const operation = this.findOperation(`ietf-netconf:${replacesAll ? 'copy' : 'edit'}-config`);
    return this.perform(who, operation, [], signal, (context) => {
      checkNotes(context, operation, options, target);
      if (options.confirm) context.demand(this.findOperation('ietf-netconf:commit'));
      return context.datastores.editPaths(context.caller, target, edits, options);
    });
  }

  /** Confirms, cancels or extends the confirmed commit of `editPaths`. */
  settle(who: Principal, settlement: Settlement, signal: AbortSignal): Promise<void> {
    const name = settlement.action === 'cancel' ? 'cancel-commit' : 'commit';
    return this.perform(
      who,
      this.findOperation(`ietf-netconf:${name}`),
      [],
      signal,
      ({ caller, datastores }) => datastores.settle(caller, settlement),
    );
  }

  /** Carries out any rpc or action of the schema, those of NETCONF's own modules included. */
  invoke(who: Principal, call: Call, signal: AbortSignal): Promise<Outcome> {
    return this.perform(who, call.operation, call.target, signal, (context) => dispatch(call, context));
  }

  /** Each update is filtered by the access rules as they stand at its time. */
  watch(
    who: Principal,
    { datastore, trigger, ...request }: WatchQuery,
    signal: AbortSignal,
  ): Promise<AsyncIterable<Update>> {
    const operation = this.findOperation(operationForReading(datastore));
    return this.perform(who, operation, [], signal, async ({ caller: { job }, datastores }) => {
      const access = (): Access => this.parts.access.rightsOf(who.user, datastores.running);
      const watch = datastores.watch({ datastore, request, trigger, access, job });
      await watch.accepted;
      return watch;
    });
  }

  /** The stream of notifications, in the terms of RFC 5277 §3.4. */
  describeStream(): JsonObject {
    return this.parts.subscriptions.describeStream();
  }

  /** Subscribes to the stream of notifications. */
  subscribe(who: Principal, terms: Terms, signal: AbortSignal): Promise<Subscription> {
    const operation = this.findOperation('notifications:create-subscription');
    return this.perform(who, operation, [], signal, (context) => subscribe(context, terms));
  }

  /** Ends the subscriptions, waits for the writes under way, and closes the store. */
  close(): Promise<void> {
    this.parts.subscriptions.cancelAll();
    return this.parts.datastores.close();
  }

  /** By `module:name`. It must be in the schema. */
  findOperation(name: string): OperationSchema {
    const operation = this.operations.get(name);
    if (!operation) throw new Error(`The schema has no operation ${name}.`);
    return operation;
  }

  private async perform<T>(
    who: Principal,
    operation: OperationSchema,
    target: InstancePath,
    signal: AbortSignal,
    task: (context: RequestContext) => Promise<T>,
  ): Promise<T> {
    const { datastores, sessions, subscriptions, access, heap } = this.parts;
    const { user, sourceHost, protocol, session } = who;
    const start = performance.now();
    let outcome: RequestRecord['outcome'] = 'ok';
    try {
      const caller = {
        sessionId: session?.id ?? 0,
        user,
        sourceHost,
        protocol,
        access: access.authorize(user, datastores.running, operation, target),
        job: new Job({ signal, heap }),
      };
      const demand = (other: OperationSchema): unknown =>
        access.authorize(user, datastores.running, other, []);
      return await task({ who, caller, datastores, sessions, subscriptions, demand });
    } catch (error) {
      outcome = asRefusal(error) ? 'refused' : 'failed';
      throw error;
    } finally {
      const seconds = (performance.now() - start) / 1000;
      this.events.emit('request', { operation: operation.name, outcome, seconds });
    }
  }
}
