import type { Command } from 'commander';
import { backUp, restore } from '../server/backup/backup.js';
import { DEFAULT_DATA_DIR, notDirectory } from './options.js';
import { jsonText, printableName } from './report.js';

interface BackupOptions {
  readonly dataDir: string;
  readonly json?: boolean;
}

function print({ json }: BackupOptions, result: object, text: string): void {
  process.stdout.write(`${json ? jsonText(result, 2) : printableName(text)}\n`);
}

async function runBackup(file: string, options: BackupOptions): Promise<void> {
  const commit = await backUp(options.dataDir, file);
  print(
    options,
    { commit },
    `${file} holds the store up to commit ${commit}, the users and the host key. Keep it private.`,
  );
}

async function runRestore(file: string, options: BackupOptions): Promise<void> {
  const restored = await restore(options.dataDir, file);
  const former = restored.replaced ? ` What was there is now in ${restored.replaced}.` : '';
  print(options, restored, `${options.dataDir} is restored to commit ${restored.commit}.${former}`);
}

export function addBackupCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<file>', 'the backup', notDirectory)
      .option('--data-dir <dir>', "the server's data directory", DEFAULT_DATA_DIR)
      .option('--json', 'print the result as JSON');
  add('backup', 'save a data directory in one file, also while its server runs').action(runBackup);
  add('restore', 'fill a data directory from a backup; its server must be stopped').action(runRestore);
}
