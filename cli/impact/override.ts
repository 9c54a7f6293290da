// `impact --override`, which stands for a commit's override-interlocks.

import { UsageError } from '../../app/index.js';
import type { Schema } from '../../yang/index.js';
import { readJson } from '../../yang/index.js';

/** The reason is read as a commit's parameter, so that the command takes just those that a server takes. */
export function checkOverride(schema: Schema, reason: string): void {
  const commit = schema.operations.find(
    ({ name, module }) => name === 'commit' && module.name === 'ietf-netconf',
  );
  if (!commit) throw new Error('The schema has no commit.');
  const report = (): never => {
    throw new UsageError('--override needs a reason of up to 4,096 characters, without control characters.');
  };
  readJson(commit.input, { 'signalbox-impact:override-interlocks': reason }, { report });
}
