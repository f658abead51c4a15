import { isOutage } from '../../src/common/retry.ts';
import type { JobProgress } from '../../src/jobs/job-view.ts';
import { type GenerationState, indexStateWakeup, readIndexState } from '../../src/search/consistency/index-state.ts';
import { mappingOf } from '../../src/search/document/mapping.ts';
import type { IndexerContext } from '../context.ts';
import { rebuildReason } from '../generations/generations.ts';
import { recordFault, requireHealthy } from '../generations/index-health.ts';
import { phaseOf } from '../generations/lifecycle.ts';

const TIMEOUT_MS = 30_000;
const POLL_MS = 25;

export interface CatchUpOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: JobProgress) => void;
  /** Called whenever there is something to wait for. */
  readonly onWait?: () => void;
  readonly timeoutMs?: number;
}

/** Resolves to the live generation once it shows `seq`, or to `undefined` when indexing has stopped making progress. */
export async function catchUp(
  context: IndexerContext,
  seq: number,
  { signal, onProgress, onWait, timeoutMs = TIMEOUT_MS }: CatchUpOptions,
): Promise<GenerationState | undefined> {
  const wakeup = indexStateWakeup(context.records);
  let last = { news: '', at: Date.now() };
  let from: number | undefined;
  while (Date.now() - last.at < timeoutMs) {
    signal?.throwIfAborted();
    const seen = wakeup.count;
    try {
      const { state, schema } = await context.tree.read(async (reader) => ({
        state: await readIndexState(reader),
        schema: reader.schema,
      }));
      const { live, next, failure } = state;
      // A rebuild that the indexer needs is waited for, unless it has failed before and the old index can serve.
      const hasFailed = failure?.fingerprint === mappingOf(schema).fingerprint && !live?.fault;
      const isRebuilding = (rebuildReason(state, schema) !== undefined && !hasFailed) || phaseOf(state) === 'promoted';
      if (live && live.position >= seq && !isRebuilding && (await isHealthy(context, live))) return live;

      onWait?.();
      const job = next ? await context.jobs.find(next.jobId) : undefined;
      const position = live?.position ?? 0;
      from ??= position;
      const own = {
        phase: 'indexing',
        done: Math.max(Math.min(position, seq) - from, 0),
        total: Math.max(seq - from, 0),
      };
      const progress = job && isRebuilding ? job.progress : own;
      const news = JSON.stringify([
        live?.id,
        position,
        live?.heartbeat,
        next?.generation?.heartbeat,
        progress.phase,
        progress.done,
      ]);
      if (news !== last.news) {
        last = { news, at: Date.now() };
        onProgress?.(progress);
      }
    } catch (error) {
      if (!isOutage(error)) throw error;
      await wakeup.sleep(seen, 10 * POLL_MS, signal);
    }
    await wakeup.sleep(seen, POLL_MS, signal);
  }
  return undefined;
}

async function isHealthy(context: IndexerContext, live: GenerationState): Promise<boolean> {
  try {
    await requireHealthy(context, live);
    return true;
  } catch (error) {
    await recordFault(context, live.id, error);
    return false;
  }
}
