import { FoldexError } from '../../src/common/errors.ts';
import { throughOutages } from '../../src/common/retry.ts';
import { type GenerationState, readIndexState } from '../../src/search/consistency/index-state.ts';
import type { DocumentKey, IndexOperation } from '../../src/search/engine/indices.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import { foldersOf } from '../../src/tree/model/lineage.ts';
import { Writer } from '../bulk/writer.ts';
import type { IndexerContext } from '../context.ts';
import { matchesAnalysis } from '../generations/generations.ts';
import { isRebuildRequired, recordFault } from '../generations/index-health.ts';
import type { Leadership } from '../leader/leadership.ts';
import { catchUp } from '../live/catch-up.ts';
import { keyText, operationsAt } from '../projection/index-operations.ts';
import type { IndexFault, VerifyResult } from '../responses.ts';
import { status } from '../status.ts';
import { faultOf, mismatches, storedAt } from './compare.ts';
import { repair } from './repair.ts';

const MAX_LISTED = 1000;
/** A folder that changes during each of this many checks is left to the indexer, which is rewriting it anyway. */
const CHECKS = 5;

export interface VerifyInput {
  readonly repair: boolean;
}

type Fault = DocumentKey & { readonly fault: IndexFault };

/** Another generation went live, so what was seen of this one no longer counts. */
class Superseded extends Error {}

/** Compares every document of the live generation with the projection of the store. */
export function verify(
  context: IndexerContext,
  leadership: Leadership,
  run: JobRun<VerifyInput>,
): Promise<VerifyResult> {
  return leadership.during(async () => {
    let repaired = { missing: 0, stale: 0, surplus: 0 };
    for (;;) {
      const live = await caughtUp(context, run, await context.tree.read(({ head }) => head.seq));
      const result = emptyResult(live, repaired);
      try {
        return await examine(context, run, live, result);
      } catch (error) {
        if (!(error instanceof Superseded)) await recordFault(context, live.id, error);
        // The rebuild that replaces a faulty generation repairs all that was found in it.
        if (isRebuildRequired(error) && run.input.repair) repaired = result;
      }
    }
  });
}

function emptyResult({ id }: GenerationState, { missing, stale, surplus }: Record<IndexFault, number>): VerifyResult {
  const repaired = missing + stale + surplus;
  return { generation: id, checked: 0, missing, stale, surplus, repaired, ok: true, faults: [] };
}

async function examine(
  context: IndexerContext,
  run: JobRun<VerifyInput>,
  live: GenerationState,
  result: VerifyResult,
): Promise<VerifyResult> {
  const { schema, ranges } = await context.tree.read(async ({ schema, snapshot }) => ({
    schema,
    ranges: await snapshot.idRanges(50_000),
  }));
  if (!matchesAnalysis(live, schema)) {
    throw new FoldexError('index_behind', 'The settings have changed since the rollback. Run "foldex reindex".');
  }
  const total = ranges.reduce((sum, { count }) => sum + count, 0);
  const report = (done: number): void => run.report({ phase: 'comparing', done: Math.min(done, total), total });
  const writer = await Writer.open(context, live, run.signal);

  for await (const { keys, checked } of mismatches(context, live, run.signal, report)) {
    result.checked += checked;
    const faults = await throughOutages(run.signal, () => confirm(context, run, live, keys));
    for (const { fault, id, point } of faults) {
      result[fault]++;
      if (result.faults.length < MAX_LISTED)
        result.faults.push({ fault, folderId: id, dim: schema.space.dimOf(point) });
    }
    if (!run.input.repair) continue;
    const repairs = await throughOutages(run.signal, () => repair(context, writer, faults));
    result.repaired += repairs.filter(({ outcome }) => outcome === 'repaired').length;
  }
  if ((await readIndexState(context.records)).live?.id !== live.id) throw new Superseded();
  return { ...result, ok: result.repaired === result.missing + result.stale + result.surplus };
}

/**
 * Tells faults from lag. A document is at fault when it differs although the indexer has passed the snapshot that it
 * is compared with, and nothing that it depends on has changed since.
 */
async function confirm(
  context: IndexerContext,
  run: JobRun,
  live: GenerationState,
  keys: DocumentKey[],
): Promise<Fault[]> {
  const faults: Fault[] = [];
  for (let check = 0, open = keys; check < CHECKS && open.length > 0; check++) {
    const before = await expectations(context, open);
    if ((await caughtUp(context, run, before.seq)).id !== live.id) throw new Superseded();
    const stored = await storedAt(context, live, open);
    const after = await expectations(context, open);
    open = [];
    for (const [key, { operation, signature }] of before.expected) {
      const found = stored.get(key);
      const fault = faultOf(operation, found, after.seq);
      if (!fault) continue;
      const isFresh = found && found.version > before.seq && found.version <= after.seq;
      if (isFresh || after.expected.get(key)?.signature !== signature) open.push(operation);
      else faults.push({ point: operation.point, id: operation.id, fault });
    }
  }
  return faults;
}

function expectations(
  { tree, readText }: IndexerContext,
  keys: DocumentKey[],
): Promise<{ seq: number; expected: Map<string, { operation: IndexOperation; signature: string }> }> {
  return tree.read(async (reader) => {
    const expected = new Map<string, { operation: IndexOperation; signature: string }>();
    for await (const operation of operationsAt({ reader, readText }, keys)) {
      const versions = foldersOf((await reader.ancestry(operation.id)) ?? null).map(({ version }) => version);
      expected.set(keyText(operation), { operation, signature: JSON.stringify([versions, operation.document]) });
    }
    return { seq: reader.head.seq, expected };
  });
}

async function caughtUp(context: IndexerContext, { signal }: JobRun, seq: number): Promise<GenerationState> {
  const live = await catchUp(context, seq, { signal });
  if (live) return live;
  const reason = (await status(context)).problem ?? 'See "foldex index status".';
  throw new FoldexError('index_behind', `The index makes no progress, so it cannot be verified. ${reason}`);
}
