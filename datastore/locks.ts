// RFC 6241 §7.5, §7.6.
import { Refusal } from '../yang/index.js';
import type { Caller, WritableDatastore } from './caller.js';

export interface Lock {
  readonly sessionId: number;
  readonly user: string;
  readonly since: Date;
}

export function lockDenied(sessionId: number, message: string): Refusal {
  return new Refusal({ tag: 'lock-denied', layer: 'protocol', info: { sessionId }, message });
}

function heldBy(datastore: WritableDatastore, { sessionId, user }: Lock): string {
  return `The ${datastore} datastore is locked by session ${sessionId} (${user}).`;
}

export class Locks {
  private readonly held = new Map<WritableDatastore, Lock>();

  of(datastore: WritableDatastore): Lock | undefined {
    return this.held.get(datastore);
  }

  heldBy(sessionId: number): WritableDatastore[] {
    return [...this.held].filter(([, lock]) => lock.sessionId === sessionId).map(([datastore]) => datastore);
  }

  assertFree(datastore: WritableDatastore): void {
    const lock = this.held.get(datastore);
    if (lock) throw lockDenied(lock.sessionId, heldBy(datastore, lock));
  }

  assertWritable(datastore: WritableDatastore, caller: Caller): void {
    const lock = this.held.get(datastore);
    if (lock && lock.sessionId !== caller.sessionId) {
      throw new Refusal({ tag: 'in-use', layer: 'protocol', message: heldBy(datastore, lock) });
    }
  }

  acquire(datastore: WritableDatastore, { sessionId, user }: Caller): void {
    this.assertFree(datastore);
    this.held.set(datastore, { sessionId, user, since: new Date() });
  }

  release(datastore: WritableDatastore, sessionId: number): void {
    const lock = this.held.get(datastore);
    if (!lock) {
      const message = `The ${datastore} datastore is not locked.`;
      throw new Refusal({ tag: 'operation-failed', layer: 'protocol', message });
    }
    if (lock.sessionId !== sessionId) throw lockDenied(lock.sessionId, heldBy(datastore, lock));
    this.held.delete(datastore);
  }
}
