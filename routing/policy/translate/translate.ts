// Moves a configuration's routing policy into one model. The result decides as the input does, or there is none.
import type { Cursor, DataSchema, JsonObject, ModuleRequest, Schema } from '../../../yang/index.js';
import {
  ErrorList,
  type Node,
  Refusal,
  type Report,
  readJson,
  rootOf,
  storedCursor,
  toJson,
  treeOf,
  withSlot,
} from '../../../yang/index.js';
import { chainOfContext } from '../adapter/chains.js';
import { CONTEXTS, POLICY_MODULES } from '../adapter/modules.js';
import {
  DIRECTIONS,
  definitionOf,
  type Library,
  MODEL_NAMES,
  type ModelName,
  statementsOf,
} from '../model.js';
import { POLICIES, PREFIX_SETS, reportAt } from '../readers/reader.js';
import type { PolicyState } from '../state.js';
import { IETF_WRITER } from './ietf.js';
import { leavesRead, reportHomeless, reportUnread } from './leftovers.js';
import { LibraryTranslation } from './library.js';
import { OPENCONFIG_WRITER } from './openconfig.js';
import { Output } from './output.js';
import type { Target } from './writer.js';

const WRITERS = { ietf: IETF_WRITER, openconfig: OPENCONFIG_WRITER } as const;
const INTERFACE_SETTINGS = ['type', 'description', 'enabled'];

/** The output is for the default revisions of the policy modules, whichever the input was read with. */
export function outputModules(requests: readonly ModuleRequest[]): ModuleRequest[] {
  return requests.filter(({ name }) => !POLICY_MODULES.some((own) => own.name === name && !own.onlyWith));
}

function isInTargetForm(input: Schema, model: ModelName, target: Target): boolean {
  const isSameRevision = (name: string): boolean =>
    input.modules.get(name)?.revision === target.schema.modules.get(name)?.revision;
  return model === target.model && WRITERS[model].reader.modules.every(isSameRevision);
}

function reportSharedNames({ root, libraries }: PolicyState, target: ModelName, report: Report): void {
  const { reader } = WRITERS[target === 'ietf' ? 'openconfig' : 'ietf'];
  const sets = Array.from(reader.sets, ([kind, { list }]) => [kind, list] as const);
  for (const [kind, list] of [['policy', POLICIES] as const, ['prefix', PREFIX_SETS] as const, ...sets]) {
    for (const entry of root.all(`${reader.root}/${list}`)) {
      if (definitionOf(libraries[target], { kind, name: String(entry.node[0]) }))
        reportAt(
          entry,
          'The name is in both the IETF and the OpenConfig tree. Rename one of the two.',
          report,
        );
    }
  }
}

/** Each model's conditions refer to its own list of interfaces. The originals stay, since more may refer to them. */
function copyInterfaces(root: Cursor, source: Library, output: Output): void {
  const [from, to] = [WRITERS[source.model].interfaces, output.writer.interfaces];
  const conditions = source.policies
    .valuesArray()
    .flatMap((policy) => [...statementsOf(policy)].flatMap((statement) => statement.conditions));
  for (const name of new Set(
    conditions.flatMap((each) => (each.kind === 'interface' ? (each.name ?? []) : [])),
  )) {
    const original = root.entry(from.list, name);
    if (root.entry(to.list, name)) continue;
    const settings = INTERFACE_SETTINGS.map((leaf) => [
      to.settings + leaf,
      original?.get(from.settings + leaf)?.value,
    ]);
    output.addTo(to.list, [name], Object.fromEntries(settings));
  }
}

/** Merging the new case of the choice removes the old one (RFC 7950 §7.9). */
function moveChains(root: Cursor, from: ModelName, output: Output): void {
  const { applyPolicy, spell } = output.writer;
  for (const context of root.all(CONTEXTS)) {
    const applied = context.get(from);
    if (!applied || from === output.model) continue;
    reportUnread(applied, ({ name }) => /^(default-)?(im|ex)port-policy$/.test(name), output.report);
    const leaves = DIRECTIONS.flatMap((direction) => {
      const { policies, defaultDisposition } = chainOfContext(context, direction);
      return [
        [`${applyPolicy}/${direction}-policy`, policies],
        [`${applyPolicy}/default-${direction}-policy`, spell(defaultDisposition)],
      ];
    });
    output.addTo(CONTEXTS, [String(context.node[0])], Object.fromEntries(leaves));
  }
}

function treeFrom(schema: Schema, documents: readonly JsonObject[]): Node {
  const errors = new ErrorList(schema.limits);
  const fragments = documents.map((json) => readJson(schema, json, { report: errors.report }));
  errors.throwIfAny();
  return treeOf(schema, fragments);
}

/**
 * Gives a tree of the target's schema, which has passed `check`. Throws a `Refusal` with everything that
 * has no equivalent, at its place in the input.
 */
export function translate(state: PolicyState, target: Target, check: (tree: Node) => void): Node {
  const input = rootOf(state.root.schema);
  const root = storedCursor(input, state.root.node);
  const errors = new ErrorList(input.limits);
  const output = new Output(
    WRITERS[target.model],
    target.schema,
    Object.values(state.libraries),
    errors.report,
  );
  let kept = root.node;
  reportSharedNames(state, target.model, errors.report);
  for (const model of MODEL_NAMES.filter((each) => !isInTargetForm(input, each, target))) {
    const { reader } = WRITERS[model];
    moveChains(root, model, output);
    const tree = root.get(reader.root);
    if (!tree) continue;
    const read = leavesRead(input, reader);
    reportUnread(tree, (leaf) => read.has(leaf), errors.report);
    new LibraryTranslation(tree, state.libraries[model], output).run();
    copyInterfaces(root, state.libraries[model], output);
    kept = withSlot(kept, (tree.schema as DataSchema).slot, undefined);
  }
  if (input !== target.schema) reportHomeless(storedCursor(input, kept), target.schema, errors.report);
  errors.throwIfAny();
  try {
    const tree = treeFrom(target.schema, [toJson(input, kept), output.toJson()]);
    check(tree);
    return tree;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Other modules may refer to what has moved. These errors' paths lead into the output, not the input.
    throw new Refusal(
      error.errors.map(({ tag, message }) => ({
        tag,
        message: `The translation would be invalid. ${message}`,
      })),
    );
  }
}
