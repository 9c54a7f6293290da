// The chain that an operation or a command names, if its caller may read all that the chain uses.
import type { Work } from '../../../base/index.js';
import { type Access, mayReadAll, maySee } from '../../../datastore/index.js';
import { type Cursor, Refusal } from '../../../yang/index.js';
import type { Attachment } from '../contexts/attachment.js';
import { attachmentOf } from '../contexts/attachments.js';
import { compileChain, type Program } from '../engine/program.js';
import type { Direction, Disposition, Environment, ModelName } from '../model.js';
import { dispositionOf } from '../readers/reader.js';
import type { PolicyState } from '../state.js';
import { environmentOf, modelOf, withFallback } from './chains.js';
import { CONTEXTS } from './modules.js';
import { maySeeProgram, mentionRouter } from './visibility.js';

/** Some policies, or else one direction of a context. */
export interface ChainRequest {
  readonly policies?: readonly string[] | undefined;
  readonly model?: ModelName | undefined;
  readonly context?: string | undefined;
  readonly direction?: Direction | undefined;
  /** These take the place of the context's own. */
  readonly defaultDisposition?: Disposition | undefined;
  readonly environment?: Environment | undefined;
}

/** What only a context has is absent from a chain of policies. */
export type ChosenChain = Pick<Attachment, 'library' | 'chain' | 'environment'> &
  Partial<Attachment> & { readonly program: Program };

export function readChainRequest(input: Cursor): ChainRequest {
  return {
    policies: input.values('policy').map(String),
    model: input.text('model') as ModelName | undefined,
    context: input.text('context'),
    direction: input.text('direction') as Direction | undefined,
    defaultDisposition: dispositionOf(input.text('default-policy')),
    environment: environmentOf(input),
  };
}

function denial(what: string): Refusal {
  const message = `You may not read ${what}, so you may not evaluate routes with it.`;
  return new Refusal({ tag: 'access-denied', message });
}

export function contextNamed({ root }: PolicyState, name: string, access: Access): Cursor {
  const context = root.entry(CONTEXTS, name);
  if (!context || !maySee(access, context.path())) {
    throw new Refusal({ tag: 'invalid-value', message: `There is no policy context named "${name}".` });
  }
  if (!mayReadAll(access, [context])) throw denial(`all of the context "${name}"`);
  const rib = context.text('rib');
  if (rib !== undefined && !mayReadAll(access, () => mentionRouter(root, rib)))
    throw denial(`the RIB of the context "${name}"`);
  return context;
}

/** Throws a `Refusal`, or an `EvaluationError` if the chain cannot be compiled. */
export function* chooseChain(state: PolicyState, request: ChainRequest, access: Access): Work<ChosenChain> {
  const { policies = [], model, context, direction = 'import', environment = {} } = request;
  const configured: Omit<ChosenChain, 'program'> =
    context === undefined
      ? {
          library: state.libraries[modelOf(state, policies, model, access)],
          chain: { policies, defaultDisposition: 'reject-route' },
          environment: {},
        }
      : attachmentOf(state, contextNamed(state, context, access), direction);
  const { library } = configured;
  const defaultDisposition = request.defaultDisposition ?? configured.chain.defaultDisposition;
  const chain = { ...configured.chain, defaultDisposition };
  const program = yield* compileChain(library, chain);
  if (!(yield* maySeeProgram(state, library.model, program, access)))
    throw denial('every policy and set that this chain uses');
  return { ...configured, chain, environment: withFallback(environment, configured.environment), program };
}
