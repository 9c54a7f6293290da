// What was left out of the configuration files, for the user to see.

import { grouped, printableName, quoted, shortened } from '../../base/index.js';
import type { ForeignData } from '../../yang/index.js';
import { formatPosition, schemaPath } from '../../yang/index.js';

/** As `--json` prints it. */
export type Skipped =
  | { readonly kind: 'file'; readonly file: string; readonly reason: string }
  | {
      readonly kind: ForeignData['kind'];
      readonly file: string;
      /** Of the first one. */
      readonly line: number;
      readonly column: number;
      readonly name: string;
      readonly module: string | undefined;
      /** The schema path of the node that it stands in, or on. */
      readonly parent: string;
      readonly count: number;
    };

/** Counts as one item what a file repeats in the entries of a list. */
export class SkippedData {
  private readonly groups = new Map<string, Exclude<Skipped, { kind: 'file' }>>();

  readonly add = ({ kind, name, module, parent: node, position }: ForeignData): void => {
    const { file = '', line = 1, column = 1 } = position ?? {};
    const parent = schemaPath(node);
    const key = JSON.stringify([kind, file, name, module, parent]);
    const first = this.groups.get(key) ?? { kind, file, line, column, name, module, parent, count: 0 };
    this.groups.set(key, { ...first, count: first.count + 1 });
  };

  get items(): Skipped[] {
    return [...this.groups.values()];
  }
}

const NOUNS = { node: '', attribute: 'the attribute ', state: 'the state data ' };

export function describeSkipped(item: Skipped): string {
  if (item.kind === 'file') return printableName(`${item.file}: Skipped, since ${item.reason}.`);
  const { kind, name, module, parent, count } = item;
  const owner = module === undefined || kind === 'state' ? '' : ` of ${shortened(module)}`;
  const place = parent === '/' ? '' : ` ${kind === 'attribute' ? 'on' : 'in'} ${parent}`;
  const times = count > 1 ? `, ${grouped(count)} times` : '';
  return printableName(
    `${formatPosition(item)}: Skipped ${NOUNS[kind]}${quoted(name)}${owner}${place}${times}.`,
  );
}

export function printSkipped(item: Skipped): void {
  process.stderr.write(`${describeSkipped(item)}\n`);
}
