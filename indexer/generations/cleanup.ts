import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { IndexerContext } from '../context.ts';
import type { CleanupResult } from '../responses.ts';
import { dropGeneration, releaseIfDead } from './cutover.ts';
import { findGeneration } from './generations.ts';

/** Drops this installation's generations that are neither live, previous nor being built. */
export async function cleanup(context: IndexerContext): Promise<CleanupResult> {
  // A generation is recorded before its indices are made. Listing the indices first thus spares one being built.
  const existing = await context.indices.list();
  await releaseIfDead(context, await readIndexState(context.records));
  const state = await readIndexState(context.records);
  const removed = existing.filter((id) => !findGeneration(state, id));
  for (const id of removed) await dropGeneration(context, id);
  return { removed };
}
