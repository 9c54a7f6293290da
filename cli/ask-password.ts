import { createInterface } from 'node:readline';
import { UsageError } from '../app/index.js';
import { Refusal } from '../yang/index.js';

/** Asks twice on a terminal, without echo; otherwise takes the first line of the standard input. */
export async function askPassword(user: string): Promise<string> {
  const { stdin, stderr } = process;
  // With no output to echo to, a terminal shows nothing of what is typed.
  const reader = createInterface({ input: stdin, terminal: stdin.isTTY === true, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (stdin.isTTY) stderr.write(prompt);
    const line = await lines.next();
    if (stdin.isTTY) stderr.write('\n');
    if (line.done) throw new UsageError('No password was given. Type one, or pipe it to the standard input.');
    return line.value;
  };
  try {
    const password = await ask(`New password for ${user}: `);
    if (!stdin.isTTY || (await ask('Once more: ')) === password) return password;
    throw new Refusal({ tag: 'invalid-value', message: 'The passwords differ. Nothing was changed.' });
  } finally {
    reader.close();
  }
}
