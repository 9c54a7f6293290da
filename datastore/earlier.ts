import type { Job } from '../base/index.js';
import { type Node, Refusal } from '../yang/index.js';
import type { Store } from './store/store.js';

/** Running as it was after the commits in the history. */
export class EarlierTrees {
  constructor(
    private readonly store: Store,
    private readonly running: () => Node,
  ) {}

  async at(id: number, job: Job): Promise<Node> {
    const { oldestCommit, lastCommit } = this.store;
    if (id >= oldestCommit && id <= lastCommit) return this.store.treeAt(id, this.running(), job);
    const kept = lastCommit > 0 ? `it holds commits ${oldestCommit} to ${lastCommit}` : 'it is empty';
    throw new Refusal({ tag: 'invalid-value', message: `Commit ${id} is not in the history: ${kept}.` });
  }

  async around(id: number, job: Job): Promise<{ before: Node; after: Node }> {
    const after = await this.at(id, job);
    return { before: await this.store.treeAt(id - 1, after, job, id), after };
  }
}
