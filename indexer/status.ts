import { isOutage } from '../src/common/retry.ts';
import { indexedSeqOf, readIndexState } from '../src/search/consistency/index-state.ts';
import { Rejections } from './bulk/rejections.ts';
import { type IndexerContext, indexerConsumer } from './context.ts';
import { indexedPoints, matchesAnalysis, rebuildReason } from './generations/generations.ts';
import { isRebuildRequired, requireHealthy } from './generations/index-health.ts';
import type { IndexStatus } from './responses.ts';

/** The status is answered while the engine is down too, and names that as its problem. */
export async function status(context: IndexerContext): Promise<IndexStatus> {
  const { tree, records, indices } = context;
  const { state, schema, seq } = await tree.read(async (reader) => ({
    state: await readIndexState(reader),
    schema: reader.schema,
    seq: reader.head.seq,
  }));
  const { live, previous, next, pinned, failure } = state;

  let problem = rebuildReason(state, schema);
  if (live && pinned && !matchesAnalysis(live, schema)) problem = 'The settings have changed since the rollback.';
  if (problem && failure) problem += ` The last rebuild failed: ${failure.detail}`;
  const unlessFailing = <T>(request: Promise<T>): Promise<T | null> =>
    request.catch((error) => {
      if (!isOutage(error) && !isRebuildRequired(error)) throw error;
      if (isOutage(error) || !problem) problem = error.message;
      return null;
    });

  const [points, following, rejected] = await Promise.all([
    Promise.all(
      (live?.points ?? indexedPoints(schema)).map(async (point) => ({
        dim: schema.space.dimOf(point.key),
        alias: indices.aliasOf(point),
        documents: live ? await unlessFailing(indices.count(live, point.key, 'folders')) : 0,
        itemsAlias: indices.aliasOf(point, 'items'),
        items: live ? await unlessFailing(indices.count(live, point.key, 'items')) : 0,
      })),
    ),
    indexerConsumer(context).isRunning(),
    live ? new Rejections(records, live.id).describe(schema.space) : [],
    unlessFailing<unknown>(live ? requireHealthy(context, live) : indices.list()),
  ]);
  const indexedSeq = indexedSeqOf(state);
  return {
    seq,
    indexedSeq,
    lag: Math.max(seq - indexedSeq, 0),
    generation: live?.id ?? null,
    points,
    previous: previous?.id ?? null,
    jobId: next?.jobId ?? null,
    pinned,
    following,
    problem: problem ?? (indexedSeq < seq ? live?.refusal : undefined) ?? null,
    rejected,
  };
}
