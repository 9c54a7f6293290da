import type { Command } from 'commander';
import { backUp, recover, restore } from '../app/index.js';
import { jsonText, printableName } from '../base/index.js';
import { HOST_KEY_FILE, USERS_FILE } from '../service/index.js';
import { DEFAULT_DATA_DIR, notDirectory } from './options.js';

interface BackupOptions {
  readonly dataDir: string;
  readonly json?: boolean;
  readonly empty?: boolean;
}

function print({ json }: BackupOptions, result: object, ...lines: string[]): void {
  process.stdout.write(`${json ? jsonText(result, 2) : lines.map(printableName).join('\n')}\n`);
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

async function runRecover(options: BackupOptions): Promise<void> {
  const { dataDir } = options;
  const recovered = await recover(dataDir, { empty: options.empty === true });
  const { commit, time, replaced, renewed, changed } = recovered;
  if (!changed) return print(options, recovered, `Nothing is lost in ${dataDir}, and nothing was changed.`);
  print(
    options,
    recovered,
    commit === 0
      ? `${dataDir} has an empty store.`
      : `${dataDir} holds the commits up to ${commit}, of ${time}. Any later ones are lost.`,
    ...(renewed.includes(USERS_FILE) ? ['The next start creates the user admin, unless there is one.'] : []),
    ...(renewed.includes(HOST_KEY_FILE)
      ? ['The next start makes a new host key, which clients must accept.']
      : []),
    ...(replaced ? [`What was there is now in ${replaced}.`] : []),
  );
}

export function addBackupCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--data-dir <dir>', "the server's data directory", DEFAULT_DATA_DIR)
      .option('--json', 'print the result as JSON');
  add('backup', 'save a data directory in one file, also while its server runs')
    .argument('<file>', 'the backup', notDirectory)
    .action(runBackup);
  add('restore', 'fill a data directory from a backup; its server must be stopped')
    .argument('<file>', 'the backup', notDirectory)
    .action(runRestore);
  add('recover', 'accept what a data directory has lost, so that its server starts again')
    .option('--empty', 'keep nothing of the store; the users and the host key stay')
    .action(runRecover);
}
