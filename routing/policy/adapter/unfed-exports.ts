// The usual design tags routes on import and announces them by their tags. Without a RIB, no tag gets that far.

import { due, quoted, type Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { EvaluationError } from '../engine/errors.js';
import { type CompiledStatement, compileChain } from '../engine/program.js';
import { valuesNamed } from '../engine/sets.js';
import { Turn } from '../matching/search.js';
import type { CommunityKind, Direction, Library, Literal, ModelName } from '../model.js';
import type { Finding } from '../state.js';
import { chainOfContext } from './chains.js';
import { CONTEXTS } from './modules.js';

type UnfedExport = Omit<Extract<Finding, { readonly context: string }>, 'path'>;

type Libraries = Readonly<Record<ModelName, Library>>;

/** A chain, with the contexts that run it in a RIB, or those that run it outside any. */
interface ChainUse {
  readonly library: Library;
  readonly statements: readonly CompiledStatement[];
  readonly isInRib: boolean;
  readonly contexts: string[];
}

/** By kind and community: a context whose import sets it. */
type Tags = Map<CommunityKind, Map<Literal, string>>;

function* listChains(root: Cursor, libraries: Libraries, direction: Direction): Work<ChainUse[]> {
  const uses = new Map<string, ChainUse>();
  for (const context of root.all(CONTEXTS)) {
    if (due()) yield;
    const chain = chainOfContext(context, direction);
    const isInRib = context.get('rib') !== undefined;
    const key = JSON.stringify([chain, isInRib]);
    const library = libraries[chain.model];
    try {
      const use = uses.get(key) ?? {
        library,
        statements: (yield* compileChain(library, chain)).statements,
        isInRib,
        contexts: [],
      };
      uses.set(key, use);
      use.contexts.push(context.text('name') ?? '');
    } catch (error) {
      // The context's state shows that.
      if (!(error instanceof EvaluationError)) throw error;
    }
  }
  return [...uses.values()];
}

function* findTags(imports: readonly ChainUse[]): Work<Tags> {
  const tags: Tags = new Map();
  for (const {
    library,
    statements,
    contexts: [context = ''],
  } of imports) {
    for (const action of statements.flatMap(({ source }) => source.actions)) {
      if (action.kind !== 'communities' || action.operation === 'remove') continue;
      const ofKind = tags.get(action.of) ?? new Map<Literal, string>();
      tags.set(action.of, ofKind);
      const named = action.sets.map((set) => valuesNamed(library, action.of, set).members.literals);
      for (const value of [action.inline, ...named].flat())
        if (!ofKind.has(value)) ofKind.set(value, context);
      yield;
    }
  }
  return tags;
}

/** The first statement that tests a tag, with the set that it tests and the context that sets the tag. */
function* findTest(
  { library, statements }: ChainUse,
  tags: Tags,
): Work<[CompiledStatement, string, string] | undefined> {
  const turn = new Turn();
  for (const statement of tags.size > 0 ? statements : []) {
    for (const condition of statement.source.conditions) {
      if (condition.kind !== 'member-set') continue;
      for (const [value, context] of tags.get(condition.of as CommunityKind) ?? []) {
        const matcher = valuesNamed(library, condition.of as CommunityKind, condition.set, condition.raw);
        if (yield* matcher.search(value, turn))
          return [statement, `${condition.of}-set ${quoted(condition.set)}`, context];
        if (due()) yield;
      }
    }
    if (due()) yield;
  }
  return undefined;
}

export function* findUnfedExports(root: Cursor, libraries: Libraries): Work<UnfedExport[]> {
  const imports = yield* listChains(root, libraries, 'import');
  const all = yield* findTags(imports);
  const outside = yield* findTags(imports.filter(({ isInRib }) => !isInRib));
  const found: UnfedExport[] = [];
  for (const use of all.size > 0 ? yield* listChains(root, libraries, 'export') : []) {
    const [statement, set, importer] = (yield* findTest(use, use.isInRib ? outside : all)) ?? [];
    if (!statement) continue;
    const { policy, source } = statement;
    for (const context of use.contexts) {
      found.push({
        kind: 'export-without-rib',
        model: use.library.model,
        subject: { kind: 'policy', name: policy, statement: source.name },
        context,
        message:
          `The export of context ${quoted(context)} tests the ${set} in statement ${quoted(source.name)} of policy ${quoted(policy)}, ` +
          `and the import of context ${quoted(importer ?? '')} sets such a community. ` +
          'Export sees what import did only if both contexts name one rib.',
      });
    }
  }
  return found;
}
