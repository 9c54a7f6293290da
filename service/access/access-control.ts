// The NETCONF Access Control Model (RFC 8341).
import type { Snapshot } from '../../datastore/index.js';
import type { OperationSchema } from '../../yang/index.js';
import { describePath, type InstancePath, Refusal, rootOf } from '../../yang/index.js';
import { incremented } from '../counter.js';
import { mayLearnOf, type Occurrence } from '../notifications/event.js';
import { stateless } from '../stateless.js';
import { ALL_RIGHTS, type Rights, UserRights } from './rights.js';
import { ACCESS_RULES, NACM, type RuleSet } from './rules.js';

/** Its sessions are recovery sessions (§3.3.3). */
const RECOVERY_USER = 'admin';

export class AccessControl {
  private readonly counters = { 'denied-operations': 0, 'denied-data-writes': 0, 'denied-notifications': 0 };
  /** A user's rights remember their verdicts, so they are kept for as long as the rules are. */
  private readonly known = new WeakMap<RuleSet, Map<string, Rights>>();

  /** Reports the counters (§3.5.2). */
  readonly application = stateless('access-counters', [
    { parent: `/${NACM}`, children: Object.keys(this.counters), read: () => ({ ...this.counters }) },
  ]);

  /** They stay as they are when running changes, so one message is judged by one set of rules (§3.4). */
  rightsOf(user: string, running: Snapshot): Rights {
    const ruleSet = running.stateOf(ACCESS_RULES);
    if (!ruleSet.enabled || user === RECOVERY_USER) return ALL_RIGHTS;
    const byUser = this.known.get(ruleSet) ?? new Map<string, Rights>();
    const rights =
      byUser.get(user) ??
      new UserRights(rootOf(running.root.schema), user, ruleSet, () => this.count('denied-data-writes'));
    this.known.set(ruleSet, byUser.set(user, rights));
    return rights;
  }

  /** The rights with which to carry out an rpc, or an action on the node `at`. One that they do not cover is refused. */
  authorize(user: string, running: Snapshot, operation: OperationSchema, at: InstancePath): Rights {
    const rights = this.rightsOf(user, running);
    if (rights.mayInvoke(operation, at)) return rights;
    this.count('denied-operations');
    // The path is the request's own, so it tells nothing of what exists.
    throw new Refusal({
      tag: 'access-denied',
      layer: 'protocol',
      path: [...at, { schema: operation.input }],
      message: `You have no right to invoke ${operation.name}${at.length > 0 ? ` on ${describePath(at)}` : ''}.`,
    });
  }

  /** Whether a notification goes to a subscriber. Each refusal is counted. */
  mayDeliver(rights: Rights, event: Occurrence): boolean {
    if (rights.mayReceive(event.notification, event.at) && mayLearnOf(rights, event)) return true;
    this.count('denied-notifications');
    return false;
  }

  private count(counter: keyof AccessControl['counters']): void {
    this.counters[counter] = incremented(this.counters[counter]);
  }
}
