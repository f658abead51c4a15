import { type Job, messageOf, noticeSignOut } from '../data/api.ts';
import { isJob, resultOf } from '../data/jobs.ts';
import { refresh } from '../data/live.ts';
import { tracked } from '../state/writes.ts';
import { toast } from '../ui/toasts.tsx';

/** Runs a write that has no form, and shows its error in a toast. */
export function perform(work: () => Promise<unknown>): Promise<void> {
  return report(tracked(work()));
}

/** Shows the error of `work` in a toast, and then reloads what it may have changed. */
export async function report(work: Promise<unknown>): Promise<void> {
  try {
    await work;
  } catch (error) {
    noticeSignOut(error);
    toast({ text: messageOf(error), isError: true });
  }
  await refresh();
}

/** Passes on a write's result. If the write became a job, it first shows the job's progress until it ends. */
export function whenDone<Result>(outcome: Result | Job, doing: string, then: (result: Result) => unknown): void {
  const wait = async (): Promise<unknown> => {
    if (!isJob(outcome)) return then(outcome);
    const dismiss = toast({ text: doing, job: outcome });
    return then(await resultOf<Result>(outcome).finally(dismiss));
  };
  void report(wait());
}
