// Flags from the environment. Commander's own way takes SIGNALBOX_DEMO=false for true, and knows no lists.
import { type Command, InvalidArgumentError, type Option } from 'commander';
import { UsageError } from '../app/index.js';

const SWITCH_VALUES = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

function parsed(option: Option, text: string): unknown {
  if (option.isBoolean()) {
    if (SWITCH_VALUES.has(text)) return SWITCH_VALUES.get(text);
    throw new InvalidArgumentError('Expected true, false, 1 or 0.');
  }
  const parse = (earlier: unknown, each: string): unknown => option.parseArg?.(each, earlier) ?? each;
  const isList = option.variadic || option.description.includes('repeatable');
  return (isList ? text.split(',').map((each) => each.trim()) : [text]).reduce(parse, undefined);
}

/** Every flag of `serve`, and the data directory of the commands that work beside a server. A flag wins. */
export function readEnvironment(command: Command): void {
  for (const option of command.options) {
    if (command.name() !== 'serve' && option.long !== '--data-dir') continue;
    const variable = `SIGNALBOX_${option.name().toUpperCase().replaceAll('-', '_')}`;
    const text = process.env[variable];
    if (!text || command.getOptionValueSource(option.attributeName()) === 'cli') continue;
    try {
      command.setOptionValueWithSource(option.attributeName(), parsed(option, text), 'env');
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new UsageError(`${variable}="${text}" is invalid. ${error.message}`);
    }
  }
}
