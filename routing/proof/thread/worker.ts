// The proving thread. It answers one request at a time, and keeps the sets and policies that it has been sent.
import { parentPort } from 'node:worker_threads';
import { HeapGuard } from '../../../base/index.js';
import { answerComparison } from '../answers/comparison.js';
import { findCoveredEntries, findCoveredMembers } from '../answers/covered.js';
import { answerStatements } from '../answers/statements.js';
import { Budget, Undecided } from '../logic/budget.js';
import type { Answers, Question } from '../question.js';
import { Workbench } from '../symbolic/workbench.js';
import type { Reply, Request } from './messages.js';

/** What earlier questions have left behind may take this much of the heap. */
const KEPT = new HeapGuard({ heapPercent: 20 });

let bench: Workbench | undefined;

function answer(question: Question, kept: Workbench, budget: Budget): Answers[Question['kind']] {
  switch (question.kind) {
    case 'comparison':
      return answerComparison(question, kept, budget);
    case 'statements':
      return answerStatements(question.stages, kept, budget);
    case 'entries':
      return findCoveredEntries(question.rows, kept.space);
    case 'members':
      return findCoveredMembers(question, kept, budget);
  }
}

function describeFailure(error: unknown): string {
  if (error instanceof Undecided) return error.message;
  if (error instanceof RangeError)
    return `the policy is too large or too deeply nested for a proof (${error.message})`;
  throw error;
}

function serve({ definitions, forgotten, question, allowance }: Request): Reply {
  const start = performance.now();
  const budget = new Budget(allowance);
  let outcome: Reply['outcome'];
  let isInStep = false;
  try {
    bench ??= new Workbench(budget);
    bench.space.arena.budget = budget;
    budget.allocate(bench.space.arena.bytes);
    for (const [id, definition] of definitions) bench.define(id, definition);
    for (const id of forgotten) bench.forget(id);
    isInStep = true;
    outcome = { answer: answer(question, bench, budget) };
  } catch (error) {
    outcome = { cause: describeFailure(error) };
  }
  const isSpent = !isInStep || (bench?.space.arena.bytes ?? 0) > allowance.bytes / 2 || KEPT.isShort();
  return { outcome, ms: performance.now() - start, isSpent };
}

parentPort?.on('message', (request: Request) => parentPort?.postMessage(serve(request)));
