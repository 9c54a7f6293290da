const MEMORY = ['memory', 'peak', 'memoryLater', 'peakRunning', 'peakOperational', 'peakOfProtocol'];

export const count = (number) => number.toLocaleString('en-US');

export const rounded = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });

const duration = (ms) => (ms < 1000 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`);

export function formatFigure({ work, value, samples, isBound, longest }) {
  if (MEMORY.includes(work)) return `${rounded(value)} MB`;
  if (isBound) return `over ${duration(value)}`;
  const text = work === 'tiny' ? `${rounded(1000 / value)} a second` : duration(value);
  if (longest !== undefined) return `${text} (longest ${duration(longest)})`;
  return samples < 3 ? `${text} (${samples === 1 ? 'one sample' : 'two samples'})` : text;
}

/** A Markdown table under a heading, or nothing if it has no rows. */
export function table(heading, columns, rows) {
  if (rows.length === 0) return [];
  const lines = [columns, columns.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return [`### ${heading}`, lines.join('\n')];
}
