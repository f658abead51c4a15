import { ApiError, api, type BatchOperation, messageOf } from '../data/api.ts';
import { refresh, sleep } from '../data/live.ts';
import { createStore } from '../state/store.ts';
import { hasPendingWrites } from '../state/writes.ts';
import { toast } from '../ui/toasts.tsx';
import { report } from './perform.ts';

/** Something that the editor has done. */
export interface Step {
  /** Completes "Undo: …", as in `Move “Apples”`. */
  name: string;
  /** Absent where there is no way back. */
  undo?(): Promise<unknown>;
  redo?(): Promise<unknown>;
}

const KEPT_STEPS = 200;
/** The most that a batch or a look-up takes. */
export const BATCH_SIZE = 1000;

export const steps = createStore<{ done: Step[]; undone: Step[] }>({ done: [], undone: [] });

let queue = Promise.resolve();
let dismissOffer = (): void => {};

/**
 * Notes what was done, and with `message` says so in a toast that offers to undo it. A step with no way back is noted
 * too, so that undo never reaches past it unannounced.
 */
export function record(step: Step, message?: string): void {
  steps.set({ done: [...steps.get().done.slice(1 - KEPT_STEPS), step], undone: [] });
  offer(message, step.undo && { label: 'Undo', run: undo });
}

/** Runs the operations as a step that `back` undoes. */
export async function applyStep(
  { name, message }: { name: string; message?: string },
  forward: BatchOperation[],
  back: BatchOperation[],
): Promise<void> {
  await runBatch(forward);
  record({ name, undo: () => runBatch(back), redo: () => runBatch(forward) }, message);
  await refresh();
}

export async function runBatch(operations: BatchOperation[]): Promise<void> {
  for (let at = 0; at < operations.length; at += BATCH_SIZE)
    await api.batch({ operations: operations.slice(at, at + BATCH_SIZE) });
}

export function undo(): void {
  queue = queue.then(() => report(replay('undo')));
}

export function redo(): void {
  queue = queue.then(() => report(replay('redo')));
}

async function replay(way: 'undo' | 'redo'): Promise<void> {
  // A write that is under way is the last action, though it is not noted yet.
  while (hasPendingWrites()) await sleep(50);
  const [from, to] = way === 'undo' ? (['done', 'undone'] as const) : (['undone', 'done'] as const);
  const step = steps.get()[from].at(-1);
  if (!step) return offer(`There is nothing to ${way}.`);
  const drop = (): void => steps.set({ ...steps.get(), [from]: steps.get()[from].filter((other) => other !== step) });
  try {
    const run = step[way];
    if (!run) throw new Error('This action has no way back.');
    await run();
  } catch (error) {
    // After an outage the step stays, to be tried again. A refused one would block all steps before it.
    if (!(error instanceof TypeError) && !(error instanceof ApiError && error.status >= 500)) drop();
    throw new Error(`Could not ${way}: ${step.name}. ${messageOf(error)}`);
  }
  drop();
  steps.set({ ...steps.get(), [to]: [...steps.get()[to], step] });
  if (way === 'undo') offer(`Undone: ${step.name}`, { label: 'Redo', run: redo });
  else offer(`Redone: ${step.name}`, { label: 'Undo', run: undo });
}

/** Only the latest step has a toast, so that its button always undoes what it names. */
function offer(text?: string, action?: { label: string; run(): void }): void {
  dismissOffer();
  if (text) dismissOffer = toast({ text, action });
}
