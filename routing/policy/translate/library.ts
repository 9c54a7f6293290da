// Translates the sets and policies of one model's tree, which has passed the checks of a commit.
import type { Cursor, DataSchema, Json, JsonObject, Value } from '../../../yang/index.js';
import { isParent } from '../../../yang/index.js';
import { setNamed } from '../engine/sets.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import { DEFAULT_DIALECTS, type Library, type MemberSetKind, MODEL_TITLES } from '../model.js';
import { READERS } from '../readers/models.js';
import {
  dispositionOf,
  type ModelReader,
  type PartReaders,
  POLICIES,
  PREFIX_SETS,
  type SetLayout,
  STATEMENTS,
} from '../readers/reader.js';
import { checkValue, entryOf, nodeAt } from './json.js';
import { memberValue } from './members.js';
import type { Output } from './output.js';
import { type Leaves, refuse, type Scope, unlessAny } from './writer.js';

/** The configured conditions or actions, each with its node. What has no reader only groups others. */
function* partsBelow<Part>(
  parent: Cursor | undefined,
  readers: PartReaders<Part>,
): Generator<[Cursor, Part]> {
  for (const child of parent && isParent(parent.schema) ? parent.schema.children : []) {
    const node = parent?.node[child.slot] === undefined ? undefined : parent.instance(child);
    const read = readers.get(child.name);
    const part = node && read?.(node);
    if (node && part) yield [node, part];
    else if (!read) yield* partsBelow(node, readers);
  }
}

function nameOf(entry: Cursor): string {
  return String(entry.node[0]);
}

export class LibraryTranslation {
  private readonly reader: ModelReader;
  private readonly absorbed = new Set<string>();

  constructor(
    private readonly root: Cursor,
    private readonly source: Library,
    private readonly output: Output,
  ) {
    this.reader = READERS[source.model];
  }

  /** Policies come first, since they may take over what a set cannot say. */
  run(): void {
    for (const policy of this.root.all(POLICIES)) this.policy(policy);
    this.prefixSets();
    for (const [kind, layout] of this.reader.sets) {
      for (const set of this.root.all(layout.list))
        this.output.attempt(set, () => this.memberSet(kind, layout, set));
    }
  }

  private policy(policy: Cursor): void {
    const list = nodeAt(this.output.listOf('policy'), STATEMENTS);
    const statements = Array.from(policy.all(STATEMENTS), (each) =>
      this.statement(list, nameOf(policy), each),
    );
    this.output.add('policy', [nameOf(policy)], { [STATEMENTS]: statements });
  }

  private statement(list: DataSchema, policy: string, entry: Cursor): JsonObject {
    const { reader, output } = this;
    const { writer } = output;
    const result = dispositionOf(entry.text(reader.policyResult));
    const leaves: Record<string, Json | undefined> = {
      [writer.reader.callPolicy]: entry.text(reader.callPolicy),
      [writer.reader.policyResult]: result && writer.spell(result),
    };
    const place = (group: string, part: Leaves): void => {
      for (const [below, json] of Object.entries(part)) {
        const path = `${group}/${below}`;
        if (path in leaves && JSON.stringify(leaves[path]) !== JSON.stringify(json))
          refuse(
            `It needs the ${MODEL_TITLES[output.model]} model's ${below}, which another condition has taken.`,
          );
        if (json !== undefined) checkValue(nodeAt(list, path), json);
        leaves[path] = json;
      }
    };
    const scope = (node: Cursor): Scope => this.scopeOf(node, `${policy}-${nameOf(entry)}`);
    for (const [node, condition] of partsBelow(entry.get('conditions'), reader.conditions))
      output.attempt(node, () => place('conditions', writer.condition(condition, scope(node))));
    for (const [node, action] of partsBelow(entry.get('actions'), reader.actions))
      output.attempt(node, () => place('actions', writer.action(action, scope(node))));
    return entryOf(list, [nameOf(entry)], leaves);
  }

  private scopeOf(node: Cursor, setName: string): Scope {
    const { source, output } = this;
    return {
      source,
      model: output.model,
      schema: output.schema,
      nodeName: (node.schema as DataSchema).name,
      addSet: (kind, members) => output.makeSet(kind, setName, members),
      absorb: (kind, name) => this.absorbed.add(`${kind} ${name}`),
    };
  }

  private prefixSets(): void {
    const { reader, output } = this;
    const { writer } = output;
    const byName = new Map<string, PrefixRange[]>();
    for (const set of this.root.all(PREFIX_SETS)) {
      const ranges = Array.from(set.all(reader.prefixList), (entry) => reader.rangeOf(entry));
      byName.set(nameOf(set), (byName.get(nameOf(set)) ?? []).concat(ranges));
    }
    const list = nodeAt(output.listOf('prefix'), writer.reader.prefixList);
    for (const [name, all] of byName) {
      for (const { mode, ranges } of writer.prefixGroups(
        this.source.prefixSets.get(name)?.modes ?? [],
        all,
      )) {
        // Entries that differ only in host bits or in spelling become one.
        const unique = new Map(ranges.map(writer.prefixKeys).map((keys) => [keys.join(), keys]));
        output.add('prefix', [name], {
          [writer.reader.prefixMode]: mode === 'unspecified' ? undefined : writer.spell(mode),
          [writer.reader.prefixList]: Array.from(unique.values(), (keys) => entryOf(list, keys)),
        });
      }
    }
  }

  private memberSet(kind: MemberSetKind, layout: SetLayout, entry: Cursor): void {
    const { source, output } = this;
    const { name, members, option, dialect } = setNamed(source, kind, nameOf(entry));
    const isAbsorbed = this.absorbed.has(`${kind} ${name}`);
    if (isAbsorbed && !output.writer.reader.sets.has(kind)) return;
    const target = output.layoutOf(kind);
    const leaf = nodeAt(output.listOf(kind), target.members);
    const values = new Set<Value>();
    // Patterns on AS numbers can be put into OpenConfig's own dialect. Otherwise a chosen dialect stays.
    const staysAsWritten =
      dialect !== undefined &&
      (dialect === 'characters' || output.model === 'ietf' || source.model === output.model);
    for (const node of entry.all(layout.members)) {
      output.attempt(node, () => {
        const member = members.get(node.value);
        const value =
          member && !staysAsWritten
            ? memberValue(kind, node.value, member, source.model, output)
            : node.value;
        checkValue(leaf, [value]);
        values.add(value);
      });
    }
    if (option !== 'any' && !target.option && !isAbsorbed) {
      output.attempt(entry.get(layout.option ?? '') ?? entry, () =>
        refuse(
          `In the ${MODEL_TITLES[output.model]} model only a condition has an option, and none uses this one.`,
        ),
      );
    }
    const own = target.option ? { [target.option]: unlessAny(output.writer.spell(option)) } : {};
    const isNamed = staysAsWritten && dialect !== DEFAULT_DIALECTS[output.model];
    const chosen = isNamed && target.dialect ? { [target.dialect]: dialect } : {};
    output.add(kind, [name], { [target.members]: [...values], ...own, ...chosen });
  }
}
