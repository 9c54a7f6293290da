// The server's log: text for a person at a terminal, and JSON lines for a program.
import { type Logger, type LoggerOptions, pino, stdTimeFunctions } from 'pino';
import { standardDestination } from './destination.js';

export const LOG_FORMATS = ['auto', 'text', 'json'] as const;
export type LogFormat = (typeof LOG_FORMATS)[number];

const LOG_OPTIONS: LoggerOptions = {
  base: null,
  timestamp: stdTimeFunctions.isoTime,
  formatters: { level: (level) => ({ level }) },
};

interface Entry {
  readonly time: string;
  readonly level: string;
  readonly msg?: string;
  readonly err?: { readonly stack?: string };
}

/** A client chooses its user name, and must not steer the terminal or forge a line with it. The result is valid JSON. */
function escaped(text: string): string {
  const unit = (half: string): string => `\\u${half.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => character.split('').map(unit).join(''));
}

function field([name, value]: [string, unknown]): string {
  return `${name}=${typeof value === 'string' && /^[\w.:/@+-]+$/.test(value) ? value : JSON.stringify(value)}`;
}

function asText(json: string): string[] {
  const { time, level, msg = '', ...fields } = JSON.parse(json) as Entry;
  const stack = fields.err?.stack?.split('\n') ?? [];
  const shown = Object.entries(fields).filter(([name]) => name !== 'err' || stack.length === 0);
  return [
    [time, level.toUpperCase().padEnd(5), msg, ...shown.map(field)].join(' '),
    ...stack.map((line) => `    ${line}`),
  ];
}

export function createLogger(level: string, format: LogFormat): Logger {
  const output = standardDestination(process.stderr, (entries) =>
    logger.error({ entries }, 'log entries lost'),
  );
  const isText = format === 'auto' ? process.stderr.isTTY : format === 'text';
  const write = (json: string): void => {
    const lines = isText ? asText(json) : [json.trimEnd()];
    output.write(`${lines.map(escaped).join('\n')}\n`);
  };
  const logger: Logger = pino({ ...LOG_OPTIONS, level }, { write });
  return logger;
}

/** The server does not wait for standard output to take the greeting, and goes on if it never does. */
export function printGreeting(greeting: string, logger: Logger): void {
  let isReported = false;
  const reportFailure = ({ code, message }: NodeJS.ErrnoException): void => {
    if (code === 'EAGAIN' || isReported) return;
    isReported = true;
    logger.error({ reason: message }, 'cannot print the greeting');
  };
  standardDestination(process.stdout, () => undefined, reportFailure).write(greeting);
}

/** A callback that throws, or whose promise is rejected, loses that entry and stops nothing. */
export function createCallbackLogger(log: ((line: string) => unknown) | undefined): Logger {
  let isReported = false;
  const reportFailure = (error: unknown): void => {
    if (isReported) return;
    isReported = true;
    const reason = error instanceof Error ? `: ${error.message}` : '';
    process.emitWarning(`Signalbox loses the entries for which its "log" callback fails${reason}`);
  };
  const deliver = async (line: string): Promise<unknown> => log?.(line.trimEnd());
  return pino(
    { ...LOG_OPTIONS, level: log ? 'info' : 'silent' },
    { write: (line) => void deliver(line).catch(reportFailure) },
  );
}
