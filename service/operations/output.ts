// The output of the service's own operations, as data that any encoding can write.

import type { Work } from '../../base/index.js';
import type {
  Anydata,
  AnydataSchema,
  Data,
  DataSchema,
  DataWriter,
  ParentSchema,
  TypedSchema,
  Value,
} from '../../yang/index.js';
import { dataOf, EMPTY_NODE, findChild, withSlot } from '../../yang/index.js';
import type { Outcome, Request } from './operation.js';

/** The child must be there, since the service's operations are those of bundled modules. */
export function requireChild<Child extends DataSchema = TypedSchema>(
  parent: ParentSchema,
  name: string,
): Child {
  const child = findChild(parent, name);
  if (!child) throw new Error(`The schema has no "${name}" where an operation's output needs it.`);
  return child as Child;
}

/** An output of one leaf, or of one anydata node. */
export function outputValue({ call }: Request, name: string, value: Value | Anydata): Outcome {
  const { output } = call.operation;
  return { output: dataOf(output, withSlot(EMPTY_NODE, requireChild(output, name).slot, value)) };
}

function* writeWithin(writer: DataWriter, holder: AnydataSchema, data: Data): Work {
  writer.open(holder);
  yield* data.writeTo(writer);
  writer.close();
}

/** The `data` node of a read. It is written even when it is empty, since clients fail on `<ok/>`. */
export function outputData({ call }: Request, data: Data): Outcome {
  const schema = call.operation.output;
  const holder = requireChild<AnydataSchema>(schema, 'data');
  return { output: { schema, writeTo: (writer) => writeWithin(writer, holder, data) } };
}
