// A figure is `{ value, samples }`, or `{ value, isBound: true }` for work that was given up after that long.

const BUDGET_MS = 10_000;

export class TimeLimit extends Error {
  constructor(ms) {
    super(`No answer within ${ms / 1000} s.`);
    this.figure = { value: ms, isBound: true };
  }
}

export async function within(ms, promise) {
  let timer;
  const expired = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new TimeLimit(ms)), ms);
  });
  try {
    return await Promise.race([promise, expired]);
  } finally {
    clearTimeout(timer);
  }
}

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export const medianOf = (values) => ({ value: percentile(values, 0.5), samples: values.length });

/** The results of `task(n)`, `most` times or until `budgetMs` have passed, and at least once. */
export async function samples(most, task, budgetMs = BUDGET_MS) {
  const values = [];
  const end = performance.now() + budgetMs;
  do values.push(await task(values.length));
  while (values.length < most && performance.now() < end);
  return values;
}

export const sample = async (most, task) => medianOf(await samples(most, task));
