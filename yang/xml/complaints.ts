import type { DataError, Report } from '../data/errors.js';
import type { InstancePath } from '../data/path.js';
import { errorAt, type Problem } from '../encoding/problems.js';
import type { DataSchema } from '../schema/model.js';
import type { Position } from '../text/position.js';
import type { OpenNode } from './open-node.js';

interface Complaint {
  /** A function where finding the words takes a search of the schema. */
  readonly problem: Problem | (() => Problem);
  readonly node: OpenNode;
  readonly child: DataSchema | undefined;
  readonly position: Position | undefined;
}

/** Stands for each error beyond those that are shown, which are only counted. */
const FURTHER: DataError = { tag: 'invalid-value', message: 'The data has a further error.' };

/** Holds errors back until the keys of the entries around them are known, since those may come last. */
export class Complaints {
  private readonly waiting: Complaint[] = [];
  private count = 0;

  constructor(
    private readonly start: InstancePath,
    private readonly report: Report,
    private readonly most: number,
  ) {}

  add(complaint: Complaint): void {
    if (this.count++ < this.most) {
      this.waiting.push(complaint);
      this.release(complaint.node);
    } else {
      this.reportWaiting();
      this.report(FURTHER);
    }
  }

  /** To be called whenever an element ends, with the innermost node that is still open. */
  release(current: OpenNode): void {
    if (this.waiting.length > 0 && current.isPathFinal()) this.reportWaiting();
  }

  private reportWaiting(): void {
    for (const { problem, node, child, position } of this.waiting.splice(0)) {
      const path = [...this.start, ...node.path(), ...(child ? [{ schema: child }] : [])];
      this.report({ ...errorAt(path, typeof problem === 'function' ? problem() : problem), position });
    }
  }
}
