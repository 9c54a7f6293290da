// What passes between the main thread and a proving thread.
import type { Allowance } from '../logic/budget.js';
import type { Answers, Definition, Question } from '../question.js';

export interface Request {
  readonly definitions: readonly (readonly [id: number, definition: Definition])[];
  readonly forgotten: readonly number[];
  readonly question: Question;
  readonly allowance: Allowance;
}

/** `cause` says why there is no answer. */
export type Outcome<Answer = Answers[Question['kind']]> =
  { readonly answer: Answer } | { readonly cause: string };

export interface Reply {
  readonly outcome: Outcome;
  readonly ms: number;
  /** The thread lacks a definition or holds too much, and must be replaced. */
  readonly isSpent: boolean;
}
