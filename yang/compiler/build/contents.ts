import type { ChoiceSchema, DataSchema, NotificationSchema, OperationSchema } from '../../schema/model.js';

/** The collections of a parent, which fill as its children are built. */
export interface Contents {
  readonly children: DataSchema[];
  readonly childrenByName: Map<string, DataSchema[]>;
  readonly choices: ChoiceSchema[];
  readonly operations: OperationSchema[];
  readonly notifications: NotificationSchema[];
}

export function emptyContents(): Contents {
  return { children: [], childrenByName: new Map(), choices: [], operations: [], notifications: [] };
}
