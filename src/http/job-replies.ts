import type { JobView } from '../jobs/job-view.ts';
import type { Outcome } from '../tree/answers.ts';
import { once } from '../tree/idempotency.ts';
import type { Written } from '../tree/tree.ts';
import type { Call } from './call.ts';
import type { Reply } from './route.ts';

const UNSEEN = new Error('The key has not been used.');

/** Answers with the result, or with the job that goes on with the work. */
export async function resultOrJob<Result>(
  call: Call,
  { value, seq }: Written<Outcome<Result>>,
  reply: (result: Result) => Reply,
): Promise<Reply> {
  return value.jobId === undefined
    ? { ...reply(value.result), seq }
    : accepted(await call.app.jobs.get(value.jobId), seq);
}

/** Starts a job, once for each `Idempotency-Key`. Of two requests that race, the loser cancels its job. */
export async function startJob(call: Call, start: () => Promise<JobView>): Promise<Reply> {
  const { app, caller, req, idempotencyKey: key } = call;
  if (key === undefined) return accepted(await start(), await app.tree.read(({ head }) => head.seq));
  const request = [req.path, call.namedDim, call.query, call.body, req.headers['content-length']];
  const keep = (jobId: () => Promise<string>): Promise<Written<string>> =>
    app.tree.write(caller, (tx) => once(tx, key, request, jobId));
  const kept = await keep(() => Promise.reject(UNSEEN)).catch(async (error) => {
    if (error !== UNSEEN) throw error;
    const { id } = await start();
    let winner: Written<string> | undefined;
    try {
      winner = await keep(async () => id);
      return winner;
    } finally {
      if (winner?.value !== id) await app.jobs.cancel(id);
    }
  });
  return accepted(await app.jobs.get(kept.value), kept.seq);
}

function accepted(job: JobView, seq: number): Reply {
  return { status: 202, body: job, seq, location: `/v1/jobs/${job.id}` };
}
