// The configuration that a context's state tells of.
import type { Access } from '../../../datastore/index.js';
import { type Mention, mayReadAll, mention } from '../../../datastore/index.js';
import type { Cursor, InstancePath, Schema } from '../../../yang/index.js';
import { childSchemas } from '../../../yang/index.js';
import { RIBS } from '../adapter/modules.js';
import {
  mentionAllChains,
  mentionChain,
  mentionRouter,
  mentionStatementName,
  mentionSubject,
  visibleCallees,
} from '../adapter/visibility.js';
import type { CompiledStatement } from '../engine/program.js';
import { MODEL_NAMES, setsNamedBy } from '../model.js';
import type { PolicyState } from '../state.js';
import type { Attachment } from './attachment.js';

const APPLY_POLICY = { ietf: 'ietf/apply-policy', openconfig: 'openconfig/apply-policy/config' } as const;

/** These children of a context, be they there or not. */
export function mentionContextParts(context: Cursor, names: readonly string[]): InstancePath[] {
  return names.flatMap((name) => mention(context, name));
}

export function maySeeParts(access: Access, context: Cursor, names: readonly string[]): boolean {
  return mayReadAll(access, () => mentionContextParts(context, names));
}

/** All that a RIB's best paths can tell of. Any context may feed it, and with any policy. */
export function mentionRib(root: Cursor | Schema, name: string): InstancePath[] {
  return [...mention(root, RIBS, name), ...mentionAllChains(root)];
}

/** The mentions of one direction's counts. */
export class CountMentions {
  constructor(
    private readonly state: PolicyState,
    private readonly context: Cursor,
    private readonly attachment: Attachment,
  ) {}

  routes(): InstancePath[] {
    const { state, context, attachment } = this;
    const { rib, direction } = attachment;
    const own = mentionContextParts(context, ['route-table', 'neighbor']);
    if (rib === undefined) return own;
    return direction === 'export' ? mentionRib(state.root, rib) : [...own, ...mentionRouter(state.root, rib)];
  }

  /** All that the chain's results depend on, which its warnings and errors may quote. */
  *results(): Generator<Mention> {
    const { context, attachment } = this;
    const { library, chain, direction } = attachment;
    yield* this.routes();
    for (const schema of childSchemas(context.schema)) {
      const isSetting = schema.config && !MODEL_NAMES.some((model) => model === schema.name);
      if (isSetting) yield [...context.path(), { schema }];
    }
    for (const leaf of [`${direction}-policy`, `default-${direction}-policy`])
      yield* mention(context, `${APPLY_POLICY[library.model]}/${leaf}`);
    yield* mentionChain(this.state, library.model, chain.policies);
  }

  /** The policies that a user can tell are in use, from the context's chain and from the calls that they may read. */
  policiesKnownTo(access: Access): Set<string> {
    const { library, chain, direction } = this.attachment;
    const place = `${APPLY_POLICY[library.model]}/${direction}-policy`;
    const applied = chain.policies.filter((name) => mayReadAll(access, mention(this.context, place, name)));
    return visibleCallees(this.state, library.model, applied, access);
  }

  statementName({ policy, source }: CompiledStatement): InstancePath[] {
    return mentionStatementName(this.state, this.attachment.library.model, policy, source.name);
  }

  /** A statement's hits tell what its conditions match. */
  *hits({ policy, source }: CompiledStatement): Generator<Mention> {
    const { model } = this.attachment.library;
    yield* this.routes();
    yield* mentionSubject(this.state, model, { kind: 'policy', name: policy, statement: source.name });
    for (const set of setsNamedBy(source)) yield* mentionSubject(this.state, model, set);
    if (source.call !== undefined) yield* mentionChain(this.state, model, [source.call]);
  }
}
