import { z } from 'zod';
import { JOB_STATES, type Job } from '../tree/model/job.ts';

export const JobView = z.object({
  id: z.string(),
  kind: z.string(),
  state: z.enum(JOB_STATES),
  actor: z.string(),
  progress: z.object({
    done: z.number(),
    total: z.number().nullable(),
    phase: z.string().optional(),
    /** Units a second, in this phase. */
    rate: z.number().optional(),
    secondsLeft: z.number().optional(),
  }),
  result: z.unknown(),
  error: z
    .object({ code: z.string(), detail: z.string(), details: z.record(z.string(), z.unknown()).optional() })
    .nullable(),
  createdAt: z.string(),
  updatedAt: z.string(),
});

/** A job as callers see it: without its input, which may hold rights and paths. */
export type JobView<Result = unknown> = Omit<Job<unknown, Result>, 'input' | 'progress'> & { progress: JobProgress };
export type JobProgress = z.infer<typeof JobView>['progress'];

export function viewOf<Result>(job: Job<unknown, Result>): JobView<Result> {
  const { id, kind, state, actor, progress, result, error, createdAt, updatedAt } = job;
  return { id, kind, state, actor, progress, result, error, createdAt, updatedAt };
}
