// The --limit flag.
import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  ALL_DEFAULT_LIMITS,
  defaultOf,
  LIMITS,
  type Limit,
  type LimitValues,
  parseLimit,
  type Subject,
} from '../app/index.js';

function parseSetting(text: string, limits: readonly Limit[]): LimitValues {
  const [, name, value = ''] = /^(.*?)=(.*)$/s.exec(text) ?? [];
  const limit = limits.find((each) => each.name === name);
  if (!limit) {
    const names = limits.map((each) => each.name).join(', ');
    throw new InvalidArgumentError(`Expected NAME=VALUE. This command's limits are ${names}.`);
  }
  try {
    return { [limit.key]: parseLimit(value, limit) };
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

function help(limits: readonly Limit[]): string {
  const lines = limits.map((limit) => `  ${`${limit.name}=${defaultOf(limit)}`.padEnd(34)}${limit.about}`);
  return ['', 'Limits, with their defaults:', ...lines].join('\n');
}

/** The command finds all limits, changed or not, in its option `limits`. */
export function withLimits(command: Command, ...subjects: readonly Subject[]): Command {
  const limits = LIMITS.filter(({ subject }) => subject === 'text' || subjects.includes(subject));
  const option = new Option('--limit <name=value>', 'change one of the limits below (repeatable)').argParser(
    (text, earlier: LimitValues | undefined) => ({ ...earlier, ...parseSetting(text, limits) }),
  );
  return command
    .addOption(option)
    .addHelpText('after', () => help(limits))
    .hook('preAction', () => {
      command.setOptionValue('limits', {
        ...ALL_DEFAULT_LIMITS,
        ...command.opts<{ limit?: LimitValues }>().limit,
      });
    });
}
