import { Wakeup } from '../../common/wakeup.ts';
import type { Reader } from '../../tree/db/reader.ts';
import type { Records } from '../../tree/db/store.ts';
import type { Generation } from '../engine/indices.ts';

const INDEX = 'index';
const STATE = 'state';

export interface GenerationState extends Generation {
  readonly storeId: string;
  /** The `DOCUMENT_FORMAT` that it was built with. None stands for 1. */
  readonly format?: number;
  /** Identifies the mapping that it was built with. A different one calls for a rebuild. */
  readonly fingerprint: string;
  /** Identifies the points and the analysis of its documents; `null` once the settings have changed under it. */
  readonly analysisFingerprint: string | null;
  /** Searches see every change up to this journal position. */
  readonly position: number;
  /** Grows while a large subtree is being written and `position` has to wait for it. */
  readonly heartbeat?: number;
  /** Why it cannot be caught up. It is replaced, and until then shows what it has. */
  readonly fault?: string;
  /** Why the engine refuses to let the indexer write it. The next write that succeeds clears this. */
  readonly refusal?: string;
}

/** A rebuild or a rollback under way. `indexer/generations/lifecycle.ts` has its phases. */
export interface Cutover {
  readonly jobId: string;
  readonly since: string;
  readonly isRollback: boolean;
  readonly generation?: GenerationState;
  /** The ids at which the parts of a rebuild begin, each with the number of folders that it had. */
  readonly parts?: readonly { readonly after: string; readonly count: number }[];
  /** The generation is complete. The indexer catches it up and makes it live. */
  readonly ready?: boolean;
  /** The lease token of the one indexer that may promote the generation. */
  readonly fencingToken?: string;
  /** Set by the promotion: the generation that is no longer needed for a rollback. */
  readonly displaced?: string;
}

/** Searches go to `live`. Changing this record is what switches generations; the public aliases follow. */
export interface IndexState {
  readonly live: GenerationState | null;
  readonly previous: GenerationState | null;
  readonly next: Cutover | null;
  /** After a rollback, changed settings start no rebuild. */
  readonly pinned: boolean;
  /** The last rebuild failed or was cancelled. No other starts by itself for that mapping until `retryAt`. */
  readonly failure?: {
    readonly fingerprint: string;
    readonly detail: string;
    readonly count: number;
    readonly retryAt: number;
  };
}

const EMPTY: IndexState = { live: null, previous: null, next: null, pinned: false };
/** The fields that have another name in the stored record. */
const STORED_NAMES = new Map([
  ['analysisFingerprint', 'fit'],
  ['heartbeat', 'pulse'],
  ['fencingToken', 'switcher'],
]);
const FIELD_NAMES = new Map([...STORED_NAMES].map(([field, stored]) => [stored, field]));
const wakeups = new WeakMap<Records, { any: Wakeup; cutover: Wakeup }>();

/** From a reader, the state as of its snapshot. */
export async function readIndexState(source: Records | Reader): Promise<IndexState> {
  const state = 'head' in source ? source.record<IndexState>(INDEX, STATE) : source.get<IndexState>(INDEX, STATE);
  return renamed((await state) ?? EMPTY, FIELD_NAMES);
}

/** `change` may run more than once. Returning its argument writes nothing. */
export async function updateIndexState(
  records: Records,
  change: (state: IndexState) => IndexState,
): Promise<IndexState> {
  const state = await records.update<IndexState>(INDEX, STATE, (stored) => {
    const current = renamed(stored ?? EMPTY, FIELD_NAMES);
    const changed = change(current);
    return changed === current ? stored : renamed(changed, STORED_NAMES);
  });
  indexStateWakeup(records).wake();
  return renamed(state ?? EMPTY, FIELD_NAMES);
}

function renamed<T>(value: T, names: ReadonlyMap<string, string>): T {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const fields = Object.entries(value).map(([name, inner]) => [names.get(name) ?? name, renamed(inner, names)]);
  return Object.fromEntries(fields);
}

/**
 * Woken when this process changes the state, or with `'cutover'` only when it changes a cutover's phase.
 * Other processes' changes have to be polled for.
 */
export function indexStateWakeup(records: Records, topic: 'any' | 'cutover' = 'any'): Wakeup {
  const topics = wakeups.get(records) ?? { any: new Wakeup(), cutover: new Wakeup() };
  wakeups.set(records, topics);
  return topics[topic];
}

export function indexedSeqOf(state: IndexState): number {
  return state.live?.position ?? 0;
}
