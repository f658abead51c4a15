import type { ReactNode } from 'react';
import { api, type Job } from '../data/api.ts';
import { useJob } from '../data/jobs.ts';
import { Button } from './button.tsx';
import { capitalized, number } from './format.ts';

export function JobProgress({ job, label }: { job: Job; label: string }): ReactNode {
  const { done, total, phase, secondsLeft } = job.progress;
  const facts = [
    job.state === 'queued' ? 'Waiting for a worker' : phase && capitalized(phase),
    total ? `${number(done)} of ${number(total)}` : done > 0 && number(done),
    !!secondsLeft && secondsLeft > 2 && `about ${number(secondsLeft)} s left`,
  ];
  return (
    <div className="job-progress">
      <div className="grow">
        <progress aria-label={label} max={total ?? undefined} value={total ? done : undefined} />
        <small>{facts.filter(Boolean).join(' · ') || 'Working'}</small>
      </div>
      {/* A job that has just ended cannot be cancelled, and its end shows in a moment. */}
      <Button onClick={() => api.cancelJob({ id: job.id }).catch(() => {})}>Cancel</Button>
    </div>
  );
}

/** The progress of a job that `resultOf` is waiting for. */
export function AwaitedJob({ job, label }: { job: Job; label: string }): ReactNode {
  return <JobProgress job={useJob(job)} label={label} />;
}
