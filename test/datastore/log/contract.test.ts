import { LevelStorage } from '../../../datastore/store/level-storage.js';
import { scratch } from '../../support/cli.js';
import { describeCommitLog } from './contract.js';
import { memoryBackEnd } from './memory-storage.js';

describeCommitLog('on LevelDB', () => {
  const directory = scratch();
  return () => LevelStorage.open(directory);
});

describeCommitLog('in memory', memoryBackEnd);
