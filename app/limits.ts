// The one table of the limits that `--limit` and the library can set.

import { didYouMean } from '../base/index.js';
import {
  DEFAULT_FILE_LIMITS,
  DEFAULT_PROOF_LIMITS,
  type FileLimits,
  type ProofLimits,
} from '../routing/shared/index.js';
import { DEFAULT_LIMITS, type Limits } from '../service/index.js';
import { DEFAULT_INPUT_LIMITS, type InputLimits } from '../yang/index.js';

/** What a command reads, which decides the limits that it has. */
export type Subject = 'text' | 'modules' | 'routes' | 'proofs' | 'topology' | 'clients';

export type AllLimits = InputLimits & FileLimits & ProofLimits & Limits;

type Key = keyof AllLimits;
type Unit = keyof typeof UNITS;

export type LimitValues = Partial<AllLimits>;

export interface Limit {
  readonly name: string;
  readonly key: Key;
  readonly unit: Unit;
  readonly subject: Subject;
  readonly about: string;
  readonly least: number;
  readonly most: number;
}

const MIB = 2 ** 20;

/** Suffixes and their factors, largest first. A timer holds no more than 31 bits. */
const UNITS = {
  count: { suffixes: { '': 1 }, most: Number.MAX_SAFE_INTEGER },
  size: { suffixes: { GiB: 2 ** 30, MiB: MIB, KiB: 2 ** 10, '': 1 }, most: Number.MAX_SAFE_INTEGER },
  time: { suffixes: { h: 3_600_000, min: 60_000, s: 1000, ms: 1 }, most: 24 * 24 * 3_600_000 },
} as const;

/** A file becomes one string, and V8's longest is just under 512 MiB. */
const ONE_STRING = { most: 500 * MIB };

type Row = readonly [name: string, key: Key, unit: Unit, about: string, { least?: number; most?: number }?];

const TABLE: Readonly<Record<Subject, readonly Row[]>> = {
  text: [
    ['nesting', 'nesting', 'count', 'levels of XML, JSON or YANG', { least: 32, most: 512 }],
    ['name-length', 'nameLength', 'count', 'characters of a name in XML or JSON'],
    ['value-length', 'valueLength', 'count', 'characters of a value, a tag or a comment', { most: 2 ** 28 }],
    ['errors', 'errors', 'count', 'errors listed in one refusal'],
  ],
  modules: [
    ['regex-size', 'regexSize', 'count', 'characters of a regular expression'],
    ['config-file-size', 'configFileBytes', 'size', 'a configuration file', ONE_STRING],
    ['module-file-size', 'moduleFileBytes', 'size', 'a YANG file', ONE_STRING],
    ['schema-nodes', 'schemaNodes', 'count', 'nodes once all groupings are expanded'],
    ['constraint-steps', 'constraintSteps', 'count', 'work of the predicates of one must or when'],
    ['compiled-percent', 'compiledPercent', 'count', 'share of the heap for compiled policy', { most: 50 }],
  ],
  routes: [
    ['routes', 'routes', 'count', 'routes in one table'],
    ['route-file-size', 'routeFileBytes', 'size', 'a route file or a VRP file, decompressed'],
  ],
  proofs: [
    ['proof-time', 'proofMs', 'time', 'time of the proofs for one request'],
    ['proof-memory', 'proofBytes', 'size', 'memory of one proof', { least: MIB, most: 8 * 2 ** 30 }],
  ],
  topology: [
    ['topology-file-size', 'topologyFileBytes', 'size', 'a topology file, decompressed', ONE_STRING],
    ['topology-items', 'topologyItems', 'count', 'its XML elements, or else lines and values'],
  ],
  clients: [
    ['message-size', 'messageBytes', 'size', 'a request'],
    ['hello-size', 'helloBytes', 'size', "a client's hello"],
    // SSH's window and ssh2's buffer let a peer that keeps the rules get just over 4 MiB ahead.
    ['pipeline-size', 'pipelineBytes', 'size', 'requests that wait their turn', { least: 5 * MIB }],
    ['xpath-length', 'xpathLength', 'count', 'characters of an XPath filter'],
    ['filter-elements', 'filterElements', 'count', 'elements of a subtree filter'],
    ['filter-steps', 'filterSteps', 'count', 'work of one filter'],
    ['predicate-steps', 'predicateSteps', 'count', 'work of one evaluation of a predicate'],
    [
      'heap-percent',
      'heapPercent',
      'count',
      'use of the heap above which large work is refused',
      { most: 80 },
    ],
    ['sessions', 'sessions', 'count', 'NETCONF sessions, and as many RESTCONF and gNMI requests'],
    ['connections', 'connections', 'count', 'connections that have logged in'],
    ['idle-channels', 'idleChannels', 'count', "a connection's SSH channels without a session"],
    ['pending-logins', 'pendingLogins', 'count', 'connections that have not logged in'],
    ['login-attempts', 'loginAttempts', 'count', 'passwords and keys that a connection may try'],
    ['login-delay', 'loginDelayMs', 'time', 'the longest wait that wrong passwords earn an address'],
    ['login-timeout', 'loginTimeoutMs', 'time', 'time to log in'],
    ['hello-timeout', 'helloTimeoutMs', 'time', 'time to say hello'],
    ['message-timeout', 'messageTimeoutMs', 'time', 'time to finish a request'],
    ['send-timeout', 'sendTimeoutMs', 'time', 'time for which a client may read nothing of a message'],
    ['keepalive-interval', 'keepaliveIntervalMs', 'time', 'silence after which a peer is probed'],
    ['keepalive-probes', 'keepaliveProbes', 'count', 'unanswered probes after which it is dead'],
    ['queued-notifications', 'queuedNotifications', 'count', 'events that wait for one subscriber'],
    ['notification-queue-size', 'queuedNotificationBytes', 'size', 'memory of the events that wait'],
    ['subscription-filters-size', 'subscriptionFilterBytes', 'size', "memory of all subscriptions' filters"],
    ['replay-log', 'replayLog', 'count', 'events kept for replay'],
    ['replay-log-size', 'replayLogBytes', 'size', 'memory of the events kept for replay'],
    ['shutdown-timeout', 'shutdownTimeoutMs', 'time', 'time that a shutdown gives requests under way'],
  ],
};

export const ALL_DEFAULT_LIMITS: AllLimits = {
  ...DEFAULT_INPUT_LIMITS,
  ...DEFAULT_FILE_LIMITS,
  ...DEFAULT_PROOF_LIMITS,
  ...DEFAULT_LIMITS,
};

export const LIMITS: readonly Limit[] = Object.entries(TABLE).flatMap(([subject, rows]) =>
  rows.map(([name, key, unit, about, { least = 1, most = UNITS[unit].most } = {}]) => {
    return { name, key, unit, about, least, most, subject: subject as Subject };
  }),
);

function format(value: number, unit: Unit): string {
  const [suffix, factor] = Object.entries(UNITS[unit].suffixes).find(([, each]) => value % each === 0) ?? [
    '',
    1,
  ];
  return `${value / factor}${suffix}`;
}

export function defaultOf({ key, unit }: Limit): string {
  return format(ALL_DEFAULT_LIMITS[key], unit);
}

/** Throws a RangeError that names what the limit takes. */
export function parseLimit(text: string, limit: Limit): number {
  const { name, unit, least, most } = limit;
  const suffixes = new Map(Object.entries(UNITS[unit].suffixes));
  const [, digits, suffix = ''] = /^(\d+)([A-Za-z]*)$/.exec(text) ?? [];
  const value = Number(digits) * (suffixes.get(suffix) ?? Number.NaN);
  if (value >= least && value <= most) return value;
  const range =
    most === Number.MAX_SAFE_INTEGER
      ? `of at least ${format(least, unit)}`
      : `from ${format(least, unit)} to ${format(most, unit)}`;
  const units =
    unit === 'count'
      ? ''
      : ` Its units are ${[...suffixes.keys()].map((each) => each || 'none for bytes').join(', ')}.`;
  throw new RangeError(`${name} takes a whole number ${range}, such as ${defaultOf(limit)}.${units}`);
}

/** For the library, where a number is a count, bytes or milliseconds. Throws a TypeError that names the cause. */
export function limitsFrom(settings: Readonly<Record<string, number | string>>): AllLimits {
  const limits = LIMITS.filter(({ subject }) => subject !== 'topology');
  const changes = Object.entries(settings).map(([name, value]): LimitValues => {
    const names = limits.map((each) => each.name);
    const limit = limits.find((each) => each.name === name);
    if (!limit) throw new TypeError(`There is no limit "${name}".${didYouMean(name, names)}`);
    try {
      const text = typeof value === 'number' && limit.unit === 'time' ? `${value}ms` : String(value);
      return { [limit.key]: parseLimit(text, limit) };
    } catch (error) {
      throw new TypeError(`The limit ${(error as Error).message}`);
    }
  });
  return Object.assign({}, ALL_DEFAULT_LIMITS, ...changes);
}
