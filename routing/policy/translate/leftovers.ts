// Finds the data that would otherwise be lost on the way. The cursors must show no defaults.
import type { Cursor, DataSchema, NodeSchema, Report, Schema } from '../../../yang/index.js';
import { descendantsOf, findChild, findDescendant, valueJson } from '../../../yang/index.js';
import { type ModelReader, POLICIES, PREFIX_SETS, reportAt, STATEMENTS } from '../readers/reader.js';
import { fits } from './json.js';

/** The leaves that a translation reads. A commit has already refused unknown conditions and actions. */
export function leavesRead(schema: Schema, reader: ModelReader): Set<NodeSchema> {
  const at = (path: string): DataSchema[] => {
    const node = findDescendant(schema, `${reader.root}/${path}`);
    return node ? [node, ...descendantsOf(node)] : [];
  };
  const statements = `${POLICIES}/${STATEMENTS}`;
  const sets = [...reader.sets.values()];
  const lists = [POLICIES, statements, PREFIX_SETS, `${PREFIX_SETS}/${reader.prefixList}`];
  const keys = [...lists, ...sets.map(({ list }) => list)].flatMap((path) => {
    const [list] = at(path);
    return list?.kind === 'list'
      ? list.keys.flatMap(({ name }) => [`${path}/${name}`, `${path}/config/${name}`])
      : [];
  });
  const members = sets.flatMap(({ list, members, option = members, dialect = members }) => [
    `${list}/${members}`,
    `${list}/${option}`,
    `${list}/${dialect}`,
  ]);
  const others = [`${PREFIX_SETS}/${reader.prefixMode}`, `${statements}/conditions`, `${statements}/actions`];
  return new Set([...keys, ...members, ...others].flatMap(at));
}

/** Reports the nodes that are not read, in a subtree that is to be rewritten. */
export function reportUnread(node: Cursor, isRead: (leaf: DataSchema) => boolean, report: Report): void {
  const schema = node.schema as DataSchema;
  const children = [...node.children()];
  if (children.length === 0 && !isRead(schema))
    reportAt(node, `${schema.module.name}:${schema.name} cannot be translated.`, report);
  for (const child of children) reportUnread(child, isRead, report);
}

/** Reports what is to pass through unchanged, but has no place in the output's modules. */
export function reportHomeless(parent: Cursor, counterpart: NodeSchema, report: Report): void {
  for (const node of parent.children()) {
    const { module, name } = node.schema as DataSchema;
    const there = findChild(counterpart, `${module.name}:${name}`);
    if (!there) reportAt(node, `The output's modules have no ${module.name}:${name}.`, report);
    else if (!('type' in there)) reportHomeless(node, there, report);
    else if (!fits(there, valueJson(node.value)))
      reportAt(node, `The output's modules do not allow the value ${JSON.stringify(node.value)}.`, report);
  }
}
