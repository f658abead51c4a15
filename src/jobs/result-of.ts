import type { Outcome } from '../tree/model/responses.ts';
import type { JobProgress } from './job-view.ts';
import type { Jobs } from './jobs.ts';

/** The result of work that may have gone on as a job. */
export async function resultOf<T>(
  jobs: Jobs,
  outcome: Outcome<T>,
  onProgress?: (progress: JobProgress) => void,
): Promise<T> {
  return outcome.jobId === undefined ? outcome.result : jobs.finish<T>(outcome.jobId, onProgress);
}
