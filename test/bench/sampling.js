// A figure is `{ value, samples }`, or `{ value, isBound: true }` for work that was given up after that long.

/** No further sample is begun after this long. */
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

/** The medians of `tasks`, which take turns so that the machine's moods touch them alike. */
export async function sampleInTurns(most, tasks) {
  const values = tasks.map(() => []);
  const end = performance.now() + BUDGET_MS;
  for (let n = 0; n < most && (n === 0 || performance.now() < end); n++) {
    for (const [i, task] of tasks.entries()) values[i].push(await task(n));
  }
  return values.map((each) => ({ value: percentile(each, 0.5), samples: each.length }));
}

export const sample = async (most, task) => (await sampleInTurns(most, [task]))[0];
