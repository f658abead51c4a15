import { record } from '../actions/undo.ts';
import { api, type ImportResult, type Input, type Job, noticeSignOut } from '../data/api.ts';
import { resultOf } from '../data/jobs.ts';
import { createStore } from '../state/store.ts';
import { quoted } from '../ui/format.ts';

export type ImportOptions = Omit<Input<'startImport'>, 'file' | 'dryRun'>;

/** A check of a file, or its import. While it has neither `result` nor `error`, it is under way. */
export interface ImportRun {
  file: File;
  options: ImportOptions;
  isCheck: boolean;
  job?: Job;
  result?: ImportResult;
  error?: unknown;
}

/** It goes on while the editor looks at another view. */
export const importRun = createStore<ImportRun | null>(null);

let latest = new AbortController();

export async function startImport(file: File, options: ImportOptions, isCheck: boolean): Promise<void> {
  closeImport();
  const { signal } = latest;
  let run: ImportRun = { file, options, isCheck };
  const report = (news: Partial<ImportRun>): void => {
    run = { ...run, ...news };
    if (!signal.aborted) importRun.set(run);
  };
  report({});
  try {
    const stated = Object.fromEntries(Object.entries(options).filter(([, value]) => value));
    const job = await api.startImport({ ...stated, file, dryRun: isCheck }, { signal });
    report({ job });
    report({ result: await resultOf<ImportResult>(job) });
    if (!isCheck) record({ name: `Import ${quoted(file.name)}` });
  } catch (error) {
    noticeSignOut(error);
    report({ error });
  }
}

export function closeImport(): void {
  const run = importRun.get();
  // Nobody will read this check. If it has just ended, there is nothing to cancel.
  if (run?.isCheck && run.job && !run.result && !run.error) api.cancelJob({ id: run.job.id }).catch(() => {});
  latest.abort();
  latest = new AbortController();
  importRun.set(null);
}
