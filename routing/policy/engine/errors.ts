/** A route cannot be evaluated. No result stands in for it, since a guess would be taken for an answer. */
export class EvaluationError extends Error {
  override readonly name = 'EvaluationError';
}

/** What a condition or action throws. The evaluator adds the statement. */
export class Obstacle extends Error {}

/** `input` is the name that the user gives it by. */
export function needed<T>(value: T | undefined, what: string, input: string): T {
  if (value === undefined) throw new Obstacle(`it needs ${what}, and no ${input} is given`);
  return value;
}
