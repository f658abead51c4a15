import { type UseQueryOptions, useQuery } from '@tanstack/react-query';
import { api, cache, type Job } from './api.ts';
import { sleep } from './live.ts';

const POLL_MS = 300;

export function isActive({ state }: Job): boolean {
  return state === 'queued' || state === 'running';
}

export function isJob(outcome: unknown): outcome is Job {
  return typeof outcome === 'object' && outcome !== null && 'progress' in outcome;
}

function jobQuery(id: string): UseQueryOptions<Job> {
  return { queryKey: ['job', id], queryFn: () => api.getJob({ id }), staleTime: 0, retry: 5 };
}

/** The job as `resultOf` last saw it. */
export function useJob(job: Job): Job {
  return useQuery({ ...jobQuery(job.id), enabled: false }).data ?? job;
}

/** Waits for a job. It rejects with the job's error. */
export async function resultOf<Result>(started: Job): Promise<Result> {
  let job = started;
  while (isActive(job)) {
    await sleep(POLL_MS);
    job = await cache.fetchQuery(jobQuery(job.id));
  }
  if (job.state === 'done') return job.result as Result;
  throw new Error(job.error?.detail ?? 'The job was cancelled. What it had done by then stays.');
}

/** Waits for a write to end, whether or not it became a job. */
export async function finished(outcome: unknown): Promise<void> {
  if (isJob(outcome)) await resultOf(outcome);
}
