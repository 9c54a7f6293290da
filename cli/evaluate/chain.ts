// The flags that name a chain, and those that describe the router which runs it.
import { type Command, Option } from 'commander';
import { UsageError } from '../../app/index.js';
import {
  type ChainRequest,
  DIRECTIONS,
  type Direction,
  type Disposition,
  type Environment,
  MODEL_NAMES,
  type ModelName,
  parseDisposition,
} from '../../routing/policy/index.js';
import { canonicalAddress, MAX_UINT32 } from '../../routing/routes/index.js';
import { integerFrom } from '../options.js';
import { fromFlags } from './flags.js';

export interface RouterOptions {
  readonly localAs?: number;
  readonly localAddress?: readonly string[];
  readonly peerAddress?: string;
  readonly igpCost?: number;
}

export interface ChainOptions extends RouterOptions {
  readonly policy?: readonly string[];
  readonly model?: ModelName;
  readonly context?: string;
  readonly direction?: Direction;
  readonly defaultPolicy?: Disposition;
}

export function environmentOfFlags({
  localAs,
  localAddress,
  peerAddress,
  igpCost,
}: RouterOptions): Environment {
  return { localAs, localAddresses: localAddress, peerAddress, igpCost };
}

export function chainOfFlags(options: ChainOptions): ChainRequest {
  const { policy: policies, model, context, direction, defaultPolicy: defaultDisposition } = options;
  if (!policies && context === undefined)
    throw new UsageError('Say what to run, with --policy or --context.');
  return {
    policies,
    model,
    context,
    direction,
    defaultDisposition,
    environment: environmentOfFlags(options),
  };
}

export function disposition(text: string): Disposition {
  return fromFlags(() => parseDisposition(text));
}

export function modelOption(): Option {
  return new Option('--model <model>', 'their tree, if both have the names').choices(MODEL_NAMES);
}

export function withChainOptions(command: Command): Command {
  return command
    .optionsGroup('The chain:')
    .option('--policy <name...>', 'its policies, in order')
    .addOption(modelOption())
    .addOption(
      new Option('--context <name>', 'or a chain of this policy context').conflicts(['policy', 'model']),
    )
    .addOption(
      new Option('--direction <direction>', 'which one; import unless given')
        .choices(DIRECTIONS)
        .conflicts('policy'),
    )
    .option('--default-policy <accept|reject>', 'for a route that no statement decides', disposition);
}

function address(text: string): string {
  return fromFlags(() => canonicalAddress(text));
}

function oneOfEachFamily(text: string, earlier: readonly string[] = []): string[] {
  if (earlier.some((other) => other.includes(':') === text.includes(':'))) {
    throw new UsageError('Give --local-address at most once for each address family.');
  }
  return [...earlier, address(text)];
}

export function withRouterOptions(command: Command): Command {
  return command
    .optionsGroup('The router, for the statements that need it:')
    .option(
      '--local-as <asn>',
      'tells internal from external routes, and is what a prepend uses when it names no AS',
      integerFrom(0, MAX_UINT32),
    )
    .option('--local-address <address>', 'the next hop "self" (once for each family)', oneOfEachFamily)
    .option('--peer-address <address>', "the next hop PEER_ADDRESS, if not the route's neighbor", address)
    .option('--igp-cost <cost>', 'for a MED taken from the IGP', integerFrom(0, MAX_UINT32));
}
