import { Wakeup } from '../../common/wakeup.ts';
import type { Reader } from '../../tree/db/reader.ts';
import type { Records } from '../../tree/db/store.ts';
import type { Generation } from '../engine/indices.ts';

const INDEX = 'index';
const STATE = 'state';

export interface GenerationState extends Generation {
  readonly storeId: string;
  /** Of the layout that it was built with. Another one calls for a rebuild. */
  readonly fingerprint: string;
  /** Of the points and the analysis that all its documents follow; `null` once they follow several. */
  readonly fit: string | null;
  /** Searches see every change up to this journal position. */
  readonly position: number;
  /** Moves while a large subtree is being written and `position` has to wait for it. */
  readonly pulse?: number;
  /** Why it cannot be caught up. It is replaced, and until then shows what it has. */
  readonly fault?: string;
}

/** A rebuild or a rollback under way. */
export interface Cutover {
  readonly jobId: string;
  readonly since: string;
  readonly isRollback: boolean;
  readonly generation?: GenerationState;
  /** The ids at which the parts of a rebuild begin, each with the number of folders that it had. */
  readonly parts?: readonly { readonly after: string; readonly count: number }[];
  /** The generation is complete. The indexer catches it up and makes it live. */
  readonly ready?: boolean;
  /** The one indexer that may make it live. */
  readonly switcher?: string;
  /** Set by the switch: the generation that is no longer needed for a rollback. */
  readonly displaced?: string;
}

/** Searches go to `live`. Changing this record is what switches generations; the public aliases follow. */
export interface IndexState {
  readonly live: GenerationState | null;
  readonly previous: GenerationState | null;
  readonly next: Cutover | null;
  /** After a rollback, changed settings start no rebuild. */
  readonly pinned: boolean;
  /** The last rebuild failed or was cancelled. No other starts by itself for that layout until `retryAt`. */
  readonly failure?: {
    readonly fingerprint: string;
    readonly detail: string;
    readonly count: number;
    readonly retryAt: number;
  };
}

const EMPTY: IndexState = { live: null, previous: null, next: null, pinned: false };
const wakeups = new WeakMap<Records, Wakeup>();

/** From a reader, the state as of its snapshot. */
export async function readIndexState(source: Records | Reader): Promise<IndexState> {
  const state = 'head' in source ? source.record<IndexState>(INDEX, STATE) : source.get<IndexState>(INDEX, STATE);
  return (await state) ?? EMPTY;
}

/** `change` may run more than once. Returning its argument writes nothing. */
export async function updateIndexState(
  records: Records,
  change: (state: IndexState) => IndexState,
): Promise<IndexState> {
  const state = await records.update<IndexState>(INDEX, STATE, (stored) => {
    const changed = change(stored ?? EMPTY);
    return changed === EMPTY ? stored : changed;
  });
  indexStateWakeup(records).wake();
  return state ?? EMPTY;
}

/** Woken when this process changes the state. Other processes' changes have to be polled for. */
export function indexStateWakeup(records: Records): Wakeup {
  const wakeup = wakeups.get(records) ?? new Wakeup();
  wakeups.set(records, wakeup);
  return wakeup;
}

export function indexedSeqOf(state: IndexState): number {
  return state.live?.position ?? 0;
}
