import { type Access, FULL_ACCESS, maySee, type Permission } from '../../datastore/index.js';
import type {
  InstancePath,
  MessageSchema,
  NotificationSchema,
  OperationSchema,
  Schema,
} from '../../yang/index.js';
import { DataRules, isMarked } from './data-rules.js';
import { type AccessOperation, type AccessRule, type RuleSet, rulesFor } from './rules.js';

/** What one user may do under one version of the rules. `at` is empty for what is defined at the top level. */
export interface Rights extends Access {
  mayInvoke(operation: OperationSchema, at: InstancePath): boolean;
  mayReceive(notification: NotificationSchema, at: InstancePath): boolean;
}

export const ALL_RIGHTS: Rights = { ...FULL_ACCESS, mayInvoke: () => true, mayReceive: () => true };

function isBaseOperation({ module, name }: OperationSchema, ...names: string[]): boolean {
  return module.name === 'ietf-netconf' && names.includes(name);
}

/** The procedures of RFC 8341 §3.4, for a user to whom they apply. */
export class UserRights implements Rights {
  private readonly rules: readonly AccessRule[];
  private readonly defaults: RuleSet['defaults'];
  private readonly data: Readonly<Record<AccessOperation, DataRules>>;

  constructor(
    schema: Schema,
    user: string,
    ruleSet: RuleSet,
    readonly noteDeniedWrite: () => void,
  ) {
    this.rules = rulesFor(user, ruleSet);
    this.defaults = ruleSet.defaults;
    const dataRules = (operation: AccessOperation, kind: keyof RuleSet['defaults']): DataRules =>
      new DataRules(schema, user, operation, this.rules, this.defaults[kind]);
    this.data = {
      read: dataRules('read', 'read'),
      create: dataRules('create', 'write'),
      update: dataRules('update', 'write'),
      delete: dataRules('delete', 'write'),
      exec: dataRules('exec', 'exec'),
    };
  }

  permits(permission: Permission, path: InstancePath): boolean {
    return this.data[permission].permits(path);
  }

  permitsSubtree(permission: Permission, path: InstancePath): boolean {
    return this.data[permission].permitsSubtree(path);
  }

  /** §3.4.4, and §3.1.3 for an action. */
  mayInvoke(operation: OperationSchema, at: InstancePath): boolean {
    if (at.length > 0)
      return maySee(this, at) && this.data.exec.permits([...at, { schema: operation.input }]);
    if (isBaseOperation(operation, 'close-session')) return true;
    const isGuarded =
      isMarked(operation.input, 'default-deny-all') ||
      isBaseOperation(operation, 'kill-session', 'delete-config');
    return this.firstMatch('rpc', operation.input)?.permit ?? (!isGuarded && this.defaults.exec);
  }

  /** §3.4.6. */
  mayReceive(notification: NotificationSchema, at: InstancePath): boolean {
    if (at.length > 0) return maySee(this, [...at, { schema: notification }]);
    const isGuarded = isMarked(notification, 'default-deny-all');
    return this.firstMatch('notification', notification)?.permit ?? (!isGuarded && this.defaults.read);
  }

  private firstMatch(kind: 'rpc' | 'notification', { module, name }: MessageSchema): AccessRule | undefined {
    return this.rules.find(
      (rule) =>
        (rule.module ?? module.name) === module.name &&
        (rule.target.kind === 'anything' ||
          (rule.target.kind === kind && (rule.target.name ?? name) === name)) &&
        rule.operations.includes(kind === 'rpc' ? 'exec' : 'read'),
    );
  }
}
