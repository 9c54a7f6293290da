// Runs an application's rpc or action, with its input and output checked against their YANG.
import { validateMessage } from '../validation/message.js';
import { whenError } from '../validation/structure.js';
import { Cursor } from '../yang/data/cursor.js';
import { Refusal } from '../yang/data/errors.js';
import type { Node } from '../yang/data/node.js';
import { describePath, type InstancePath } from '../yang/data/path.js';
import type { OperationSchema } from '../yang/schema/model.js';
import { schemaPath } from '../yang/schema/navigate.js';
import { evaluateBoolean } from '../yang/xpath/evaluate.js';
import type { Application, Rpc, RpcContext } from './application.js';
import { messageFromJson } from './message.js';

export interface Invocation {
  readonly operation: OperationSchema;
  /** The node that an action is invoked on; empty for an rpc. */
  readonly at: InstancePath;
  readonly input: Node;
}

function nameOf({ parent, module, name, input }: OperationSchema): string {
  return parent.kind === 'root' ? `${module.name}:${name}` : schemaPath(input);
}

function findRpc(applications: readonly Application[], operation: OperationSchema): [Application, Rpc] {
  const name = nameOf(operation);
  for (const application of applications) {
    const rpc = application.rpcs?.find((each) => each.name === name);
    if (rpc) return [application, rpc];
  }
  const message = `The operation ${name} is in the schema, but no application implements it.`;
  throw new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

/** RFC 7950 §7.15.2. */
function inputCursor(root: Cursor, { operation, at, input }: Invocation): Cursor {
  const parent = root.follow(at);
  if (!parent) {
    const message = `${describePath(at)} does not exist, so ${operation.name} cannot be invoked on it.`;
    throw new Refusal({ tag: 'data-missing', path: at, message });
  }
  const when = operation.whens.find(({ xpath }) => !evaluateBoolean(xpath, parent));
  if (when) throw new Refusal(whenError(parent, operation.input, when));
  const cursor = new Cursor(operation.input, input, parent, root.tree);
  const errors = validateMessage(cursor);
  if (errors.length > 0) throw new Refusal(errors);
  return cursor;
}

/** `root` is the tree that the input's constraints see. Returns the output. */
export async function invoke(
  applications: readonly Application[],
  root: Cursor,
  invocation: Invocation,
  contextFor: (application: Application) => RpcContext<unknown>,
): Promise<Node> {
  const [application, rpc] = findRpc(applications, invocation.operation);
  const output = await rpc.run(inputCursor(root, invocation), contextFor(application));
  return messageFromJson(invocation.operation.output, output ?? {});
}
