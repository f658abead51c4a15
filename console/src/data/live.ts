import type { Query } from '@tanstack/react-query';
import { createStore } from '../state/store.ts';
import { api, type Change, cache, hasCode, noticeSignOut } from './api.ts';
import { type Branch, type BranchKey, needsReload } from './branches.ts';
import { ALL_KINDS } from './kinds.ts';

/** The least time between two reloads, however busy the journal is. */
const PAUSE_MS = 200;
const RETRY_MS = 2000;
const CATCH_UP_MS = 500;
const WAIT_S = 25;
/** Queries that changes do not affect, or that refresh themselves. */
const UNAFFECTED: unknown[] = ['session', 'schema', 'page', 'job', 'translation', 'merge'];

export const isConnected = createStore(true);
/** The latest changes. `null` means that there were too many to read, or that some were missed. */
export const latestChanges = createStore<Change[] | null>([]);

let position: number | undefined;
/** Each settles when the work that holds reloads back has ended. */
const holds = new Set<Promise<unknown>>();

/** The furthest journal position that this page knows of. */
export function knownSeq(): number {
  return Math.max(position ?? 0, api.seq);
}

/**
 * When to repeat a search whose answer stood at `seq`. `minSeq` is not used: during a large import it is better to
 * show what the index has, and to ask again.
 */
export function untilIndexed(seq = Infinity): number | false {
  return seq < knownSeq() && CATCH_UP_MS;
}

/** Records the journal position. Called before the first read, so that no change is missed. */
export async function markPosition(): Promise<void> {
  position ??= (await api.listChanges({ after: 'latest' })).seq;
}

/**
 * Puts off reloads, also those under way, until `work` has ended and its changes to the page are drawn. `work` must not
 * wait for `refresh`.
 */
export function holdReloads<Result>(work: () => Promise<Result>): Promise<Result> {
  const underWay = cache.getQueryCache().findAll({ fetchStatus: 'fetching' });
  const predicate = (query: Query): boolean => underWay.includes(query) && !UNAFFECTED.includes(query.queryKey[0]);
  const result = cache.cancelQueries({ predicate }).then(work);
  const hold: Promise<void> = Promise.allSettled([result]).then(async () => {
    await sleep(0);
    holds.delete(hold);
    void cache.invalidateQueries({ predicate });
  });
  holds.add(hold);
  return result;
}

/** Reloads the queries that `changes` may have made stale; with `null`, everything. */
export async function refresh(changes: Change[] | null = []): Promise<void> {
  while (holds.size > 0) await Promise.all(holds);
  const hasNewSettings = changes?.some(({ kind }) => kind === 'settings') ?? true;
  const isStale = ({ queryKey: [kind, key], state, meta }: Query): boolean => {
    // A query that is costly to reload says itself which changes affect it.
    if (typeof meta?.isAffected === 'function' && changes) return meta.isAffected(state.data, changes);
    if (kind === 'branch' && changes) return needsReload(key as BranchKey, state.data as Branch | undefined, changes);
    return !UNAFFECTED.includes(kind) || (kind === 'schema' && hasNewSettings);
  };
  // A first load in flight may hold stale data, and invalidation alone would not restart it.
  await cache.cancelQueries({ predicate: (query) => query.state.data === undefined && isStale(query) });
  await cache.invalidateQueries({ predicate: isStale });
}

/** Keeps the page up to date until `signal` aborts. */
export async function followJournal(signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const changes = await nextChanges(signal);
      isConnected.set(true);
      if (changes?.length === 0) continue;
      latestChanges.set(changes);
      await Promise.all([refresh(changes), sleep(PAUSE_MS)]);
    } catch (error) {
      if (signal.aborted) return;
      position = undefined;
      if (hasCode(error, 'cursor_expired')) continue;
      noticeSignOut(error);
      isConnected.set(false);
      await sleep(RETRY_MS);
    }
  }
}

async function nextChanges(signal: AbortSignal): Promise<Change[] | null> {
  if (position !== undefined) {
    const page = await api.listChanges({ after: position, wait: WAIT_S, limit: 500, kind: ALL_KINDS }, { signal });
    position = page.seq;
    if (page.nextCursor === null) return page.items;
  }
  position = (await api.listChanges({ after: 'latest' }, { signal })).seq;
  return null;
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
