// The server's log: text for a person at a terminal, and JSON lines for a program.
import { writeSync } from 'node:fs';
import { type Logger, type LoggerOptions, pino, stdTimeFunctions } from 'pino';
import { LogDestination } from './log-destination.js';

export const LOG_FORMATS = ['auto', 'text', 'json'] as const;
export type LogFormat = (typeof LOG_FORMATS)[number];

export const LOG_OPTIONS: LoggerOptions = {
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
  // Asking for the stream is what makes a pipe non-blocking.
  const { fd } = process.stderr;
  const output = new LogDestination(
    (bytes) => writeSync(fd, bytes),
    (entries) => logger.error({ entries }, 'log entries lost'),
  );
  process.once('exit', () => output.flush());
  const isText = format === 'auto' ? process.stderr.isTTY : format === 'text';
  const write = (json: string): void => {
    const lines = isText ? asText(json) : [json.trimEnd()];
    output.write(`${lines.map(escaped).join('\n')}\n`);
  };
  const logger: Logger = pino({ ...LOG_OPTIONS, level }, { write });
  return logger;
}
