// Runs an application's rpc or action, with its input and output checked against their YANG.

import type { Job, Work } from '../base/index.js';
import { assertFitsHeap, due } from '../base/index.js';
import { checkMessage, whenError } from '../validation/index.js';
import type { DataSchema, Node, NodeSchema, OperationSchema } from '../yang/index.js';
import {
  Cursor,
  descendantsOf,
  describePath,
  type Entries,
  entriesStartingWith,
  evaluateBoolean,
  type InstancePath,
  lineageOf,
  membersOf,
  type Reach,
  Refusal,
  reachOf,
  rootCursor,
  rootOf,
  schemaPath,
} from '../yang/index.js';
import type { Application, Rpc, RpcContext, Snapshot } from './application.js';
import { estimateTreeBytes } from './json-size.js';
import { buildMessage } from './message.js';
import { providersOf } from './providers.js';
import { State } from './read/state.js';

export interface Invocation {
  readonly operation: OperationSchema;
  /** The node that an action is invoked on; empty for an rpc. */
  readonly at: InstancePath;
  readonly input: Node;
}

/** As an application's `Rpc` gives it. */
export function operationName({ parent, module, name, input }: OperationSchema): string {
  return parent.kind === 'root' ? `${module.name}:${name}` : schemaPath(input);
}

function findRpc(applications: readonly Application[], operation: OperationSchema): [Application, Rpc] {
  const name = operationName(operation);
  for (const application of applications) {
    const rpc = application.rpcs?.find((each) => each.name === name);
    if (rpc) return [application, rpc];
  }
  const message = `The operation ${name} is in the schema, but no application implements it.`;
  throw new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

/** The nodes that finding an operation's place, and checking its input, may look at. */
function reachOfOperation({ parent, input, whens }: OperationSchema): Set<NodeSchema> {
  const reaches = [
    ...whens.map(({ xpath }) => reachOf(xpath, parent)),
    ...input.musts.map(({ xpath }) => reachOf(xpath, input)),
    ...[...descendantsOf(input)].flatMap(reachesOfParameter),
  ];
  const everything = reaches.some(({ unbounded }) => unbounded) ? descendantsOf(rootOf(parent)) : [];
  return new Set([...lineageOf(parent), ...everything, ...reaches.flatMap(({ nodes }) => [...nodes])]);
}

function reachesOfParameter(node: DataSchema): Reach[] {
  const types = 'type' in node ? membersOf(node.type) : [];
  return [
    ...node.musts.map(({ xpath }) => reachOf(xpath, node)),
    ...node.whens.map(({ xpath, context }) => reachOf(xpath, context === 'self' ? node : node.parent)),
    ...types.flatMap((type) => (type.kind === 'leafref' ? [reachOf(type.path, node)] : [])),
  ];
}

/** RFC 7950 §6.4.1: an operation sees running and all state. */
async function accessibleTree(
  applications: readonly Application[],
  running: Snapshot,
  operation: OperationSchema,
  job: Job,
): Promise<Cursor> {
  const schema = rootOf(operation.input);
  const state = new State(schema, providersOf(applications, running));
  await state.ready(() => reachOfOperation(operation), job);
  return rootCursor(schema, running.root.node, state.slotOf);
}

/** Like `Cursor.follow`, but it pauses where a list of state has to be searched. */
function* findInstance(root: Cursor, path: InstancePath): Work<Cursor | undefined> {
  let node: Cursor | undefined = root;
  for (const step of path) {
    const { schema, keys } = step;
    if (node && schema.kind === 'list' && schema.keys.length > 0 && keys?.length === schema.keys.length) {
      const entries = node.slot(schema) as Entries | undefined;
      let found: Node | undefined;
      for (const entry of entries ? entriesStartingWith(schema, entries, [keys], undefined) : []) {
        found ??= entry;
        if (due()) yield;
      }
      node = found && node.at(schema, found);
    } else node = node?.follow([step]);
  }
  return node;
}

/** RFC 7950 §7.15.2. */
function* inputCursor(root: Cursor, { operation, at, input }: Invocation): Work<Cursor> {
  const parent = yield* findInstance(root, at);
  if (!parent) {
    const message = `${describePath(at)} does not exist, so ${operation.name} cannot be invoked on it.`;
    throw new Refusal({ tag: 'data-missing', path: at, message });
  }
  const when = operation.whens.find(({ xpath }) => !evaluateBoolean(xpath, parent));
  if (when) throw new Refusal(whenError(parent, operation.input, when));
  const cursor = new Cursor(operation.input, input, parent, root.tree);
  const errors = yield* checkMessage(cursor);
  if (errors.length > 0) throw new Refusal(errors);
  return cursor;
}

/** Returns the output. */
export async function invoke(
  applications: readonly Application[],
  running: Snapshot,
  invocation: Invocation,
  contextFor: (application: Application) => RpcContext<unknown>,
): Promise<Node> {
  const [application, rpc] = findRpc(applications, invocation.operation);
  const context = contextFor(application);
  const root = await accessibleTree(applications, running, invocation.operation, context.job);
  const output = await rpc.run(await context.job.run(inputCursor(root, invocation)), context);
  assertFitsHeap(estimateTreeBytes(output ?? {}));
  return context.job.run(buildMessage(invocation.operation.output, output ?? {}));
}
