// A data directory that has lost something is refused, since a start would put something new in its place.
import { join } from 'node:path';
import type { Logger } from 'pino';
import { makePrivateDirectory } from '../../base/index.js';
import type { Records } from '../../datastore/index.js';
import {
  History,
  holdsNoStore,
  LevelStorage,
  lastCommitIn,
  type Storage,
  StoreDamaged,
  StoreError,
  withCopyOf,
} from '../../datastore/index.js';
import {
  HOST_KEY_FILE,
  readIfPresent,
  readUsersFile,
  STORE_FOLDER,
  USERS_FILE,
} from '../../service/index.js';
import { type Traces, WitnessFile } from './witness.js';

export function quoteForShell(path: string): string {
  return /^[\w./:@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export class DataLost extends StoreError {
  constructor(dataDir: string, what: string, afterwards: string) {
    const flag = `--data-dir ${quoteForShell(dataDir)}`;
    super(
      [
        `${what} Nothing was changed. Put the right files back, or do one of these:`,
        `  signalbox restore BACKUP ${flag}`,
        `  signalbox recover ${flag}    # accepts the loss, and ${afterwards}`,
      ].join('\n'),
    );
  }
}

export interface Contents extends Traces {
  readonly hasUsers: boolean;
  readonly hasHostKey: boolean;
}

/** Users can be added before the first start, and a host key put there. So neither alone shows an earlier start. */
export async function readContents(dataDir: string): Promise<Contents> {
  const { started } = await readUsersFile(dataDir);
  const hasHostKey = (await readIfPresent(join(dataDir, HOST_KEY_FILE))) !== undefined;
  return { hasUsers: started, hasHostKey, expectsStore: started, served: started && hasHostKey };
}

function usersLost(dataDir: string): DataLost {
  const what = `The users that ${dataDir} had are gone: ${USERS_FILE} is missing, or has been made anew.`;
  return new DataLost(dataDir, what, 'has the next start create admin');
}

/** Refuses a directory with a part missing, and explains the damage that `use` finds in its store. */
export async function withWitnessOf<T>(
  dataDir: string,
  use: (witness: WitnessFile, contents: Contents) => Promise<T>,
): Promise<T> {
  const store = join(dataDir, STORE_FOLDER);
  try {
    const contents = await readContents(dataDir);
    const witness = await WitnessFile.read(dataDir, contents);
    if (witness.expectsStore && (await holdsNoStore(store))) {
      const what = `The store ${store} is missing or empty, although a server has run on ${dataDir}.`;
      throw new DataLost(dataDir, what, 'makes an empty store');
    }
    if (witness.served && !contents.hasUsers) throw usersLost(dataDir);
    if (witness.served && !contents.hasHostKey) {
      const what = `The host key ${join(dataDir, HOST_KEY_FILE)} is missing, and clients would not trust a new one.`;
      throw new DataLost(dataDir, what, 'has the next start make a key');
    }
    return await use(witness, contents);
  } catch (error) {
    if (!(error instanceof StoreDamaged)) throw error;
    throw new DataLost(dataDir, `The store ${store} is damaged: ${error.problem}.`, 'keeps what can be read');
  }
}

async function hasCommitOfUser(records: Records): Promise<boolean> {
  const { listed } = await History.load(records, await lastCommitIn(records));
  return listed.some(({ operation }) => operation !== 'load');
}

export interface DataDirectory {
  readonly storage: Storage;
  /** To be called once the users and the host key are on disk. */
  markServed(): void;
}

/** The store's lock keeps a second server away from the other files too. */
export async function openDataDirectory(dataDir: string, logger: Logger): Promise<DataDirectory> {
  await makePrivateDirectory(dataDir);
  return withWitnessOf(dataDir, async (witness, { hasUsers, hasHostKey }) => {
    const store = join(dataDir, STORE_FOLDER);
    // Without a witness, only the history shows that there were users.
    const mayHaveHadUsers = !hasUsers && witness.storeId === undefined && !(await holdsNoStore(store));
    if (mayHaveHadUsers && (await withCopyOf(store, witness, hasCommitOfUser))) throw usersLost(dataDir);
    const storage = await LevelStorage.open(store, witness);
    // In release 0.1, removing the host key was the way to get a new one.
    if (hasUsers && !hasHostKey)
      logger.warn('The host key is missing, so a new one is made. Clients must accept it.');
    return { storage, markServed: () => witness.markServed() };
  });
}
