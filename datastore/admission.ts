import type { Job } from '../base/index.js';
import type { Change } from '../yang/index.js';
import { firstDifference } from '../yang/index.js';

/**
 * Gives the job in which to check a change of a datastore. In a full heap, a change that stores anything is
 * refused however small it is, since enough of those would end the process. One that only deletes is the way out.
 */
export async function admit(change: Change, job: Job): Promise<Job> {
  const reserve = job.withReserve();
  if (!(await reserve.run(firstDifference(change, ({ after }) => after !== undefined)))) return reserve;
  job.makeRoom();
  return job;
}
