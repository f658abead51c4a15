import { FoldexError } from '../../common/errors.ts';
import type { Wakeup } from '../../common/wakeup.ts';
import { isWithin } from '../../tree/model/lineage.ts';
import { isAlways } from '../engine/condition.ts';
import type { ParsedQuery } from '../requests.ts';
import type { SearchContext } from './search-context.ts';

const POLL_MS = 25;
/** How long the tree facet waits for a move of `under`, which changes the depth at which it counts. */
const COURTESY_MS = 2000;

export interface Waiting {
  readonly wakeup: Wakeup;
  readonly timeoutMs: number;
  readonly signal?: AbortSignal;
}

/**
 * Looks until the index is far enough: at `minSeq`; and for a caller who may read only a part of the tree, past every
 * move made before the first look, since until then the index may place a folder in that part that has left it.
 * Any change of an item can take it out of a narrowed grant, so a caller with one waits for all changes.
 */
export async function awaitIndex(
  look: () => Promise<SearchContext>,
  { minSeq = 0, facet }: ParsedQuery,
  { wakeup, timeoutMs, signal }: Waiting,
): Promise<SearchContext> {
  const started = Date.now();
  let seen = wakeup.count;
  let context = await look();
  const { seq, moves, under, generation, readable, rights } = context;
  const safe = readable && generation ? (moves ? (moves.at(-1)?.seq ?? 0) : seq) : 0;
  const isNarrowed = generation !== undefined && !isAlways(rights.narrowing);
  const needed = Math.max(minSeq === 'latest' ? seq : minSeq, isNarrowed ? seq : safe);
  const ownMoves = [facet].flat().includes('tree') ? moves?.filter(({ folderId }) => isWithin(under, folderId)) : [];
  const wished = ownMoves?.at(-1)?.seq ?? 0;
  for (;;) {
    const waited = Date.now() - started;
    const isSafe = !context.readable || !context.generation || context.moves !== null;
    const isFarEnough = isSafe && !context.isOutdated && context.indexedSeq >= needed;
    if (isFarEnough && (context.indexedSeq >= wished || waited >= Math.min(COURTESY_MS, timeoutMs))) return context;
    if (waited >= timeoutMs) throw indexBehind(context, needed);
    await wakeup.sleep(seen, POLL_MS + waited / 100, signal);
    signal?.throwIfAborted();
    seen = wakeup.count;
    context = await look();
  }
}

export function indexBehind({ seq, indexedSeq, isOutdated }: SearchContext, needed: number): FoldexError {
  const cure =
    needed > seq
      ? `The journal itself ends at ${seq}; pass the Foldex-Seq of a write.`
      : 'Try again shortly, and check that "foldex serve" or "foldex worker" runs.';
  const cause = isOutdated
    ? 'The index was built by an earlier release, and has to be built again.'
    : `The index is at position ${indexedSeq}, and this search needs ${needed}.`;
  const message = `${cause} ${cure}`;
  return new FoldexError('index_behind', message, { indexedSeq });
}
