import type { JobProgress } from '../jobs/job-view.ts';

const WIDTH = 24;
const REDRAW_MS = 100;
/** The delay before the bar appears, so that quick work shows none. */
const QUIET_MS = 400;

/** Runs `work`, and shows what it reports on standard error when that is a terminal. */
export async function withProgress<T>(
  label: string,
  work: (report: (progress: JobProgress) => void) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  let nextDraw = Date.now() + QUIET_MS;
  let start: { phase?: string; at: number; done: number } | undefined;
  let isDrawn = false;
  const report = (progress: JobProgress): void => {
    const now = Date.now();
    if (!start || start.phase !== progress.phase) start = { phase: progress.phase, at: now, done: progress.done };
    if (!stderr.isTTY || now < nextDraw) return;
    nextDraw = now + REDRAW_MS;
    isDrawn = true;
    const rate = progress.rate ?? ((progress.done - start.done) * 1000) / Math.max(1, now - start.at);
    stderr.write(`\r${progressLine(label, { ...progress, rate }).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  };
  try {
    return await work(report);
  } finally {
    if (isDrawn) stderr.write('\r\x1b[K');
  }
}

export function progressLine(label: string, { done, total, phase, rate = 0, secondsLeft }: JobProgress): string {
  const number = (value: number): string => Math.round(value).toLocaleString('en');
  const filled = total ? Math.round(WIDTH * Math.min(1, done / total)) : 0;
  const left = secondsLeft ?? (total && rate > 0 ? Math.max(0, total - done) / rate : undefined);
  return [
    phase ? `${label}: ${phase}` : label,
    total ? `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${number(done)}/${number(total)}` : number(done),
    rate > 0 && `${number(rate)}/s`,
    left !== undefined && `${number(left)} s left`,
  ]
    .filter(Boolean)
    .join('  ');
}
