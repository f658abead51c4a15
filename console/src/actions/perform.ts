import { type Job, messageOf, noticeSignOut } from '../data/api.ts';
import { isJob, resultOf } from '../data/jobs.ts';
import { refresh } from '../data/live.ts';
import { toast } from '../ui/toasts.tsx';

/** Runs a write that has no form, and shows its error in a toast. */
export async function perform(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    noticeSignOut(error);
    toast({ text: messageOf(error), isError: true });
  }
  await refresh();
}

/** Passes on a write's result. If the write became a job, it first shows the job's progress until it ends. */
export function whenDone<Result>(outcome: Result | Job, doing: string, then: (result: Result) => unknown): void {
  void perform(async () => {
    if (!isJob(outcome)) return then(outcome);
    const dismiss = toast({ text: doing, job: outcome });
    return then(await resultOf<Result>(outcome).finally(dismiss));
  });
}

const undoable: (() => Promise<void>)[] = [];

/** Shows a toast for a write, with an Undo button. */
export function offerUndo(text: string, reverse: () => Promise<unknown>): void {
  const undo = async (): Promise<void> => {
    undoable.splice(undoable.indexOf(undo), 1);
    dismiss();
    await perform(reverse);
  };
  const dismiss = toast({ text, undo });
  undoable.push(undo);
}

export function undoLast(): void {
  void undoable.at(-1)?.();
}
