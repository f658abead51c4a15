import { FoldexError } from '../../src/common/errors.ts';
import { throughOutages } from '../../src/common/retry.ts';
import { type GenerationState, readIndexState } from '../../src/search/consistency/index-state.ts';
import type { DocumentKey, IndexOperation } from '../../src/search/engine/indices.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import { foldersOf } from '../../src/tree/model/lineage.ts';
import { Writer } from '../bulk/writer.ts';
import type { Context } from '../context.ts';
import { fits } from '../generations/generations.ts';
import { isRebuildRequired, recordFault } from '../generations/index-health.ts';
import type { Leadership } from '../leader/leadership.ts';
import { catchUp } from '../live/catch-up.ts';
import { operationsAt } from '../projection/index-operations.ts';
import type { IndexFault, VerifyResult } from '../responses.ts';
import { faultOf, keyOf, mismatches, storedAt } from './compare.ts';
import { repair } from './repair.ts';

const LISTED = 1000;
/** A folder that changes during each of this many looks is being written by the indexer anyway. */
const LOOKS = 5;

export interface VerifyInput {
  readonly repair: boolean;
}

type Finding = DocumentKey & { readonly fault: IndexFault };

/** Another generation went live, so what was seen of this one no longer counts. */
class Superseded extends Error {}

/** Compares every document of the live generation with the projection of the store. */
export function verify(context: Context, leadership: Leadership, run: JobRun<VerifyInput>): Promise<VerifyResult> {
  return leadership.during(async () => {
    let repaired = { missing: 0, stale: 0, surplus: 0 };
    for (;;) {
      const live = await caughtUp(context, run, await context.tree.read(({ head }) => head.seq));
      const result = emptyResult(live, repaired);
      try {
        return await examine(context, run, live, result);
      } catch (error) {
        if (!(error instanceof Superseded)) await recordFault(context, live.id, error);
        // The rebuild that replaces an unsound generation mends all that was found in it.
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
  context: Context,
  run: JobRun<VerifyInput>,
  live: GenerationState,
  result: VerifyResult,
): Promise<VerifyResult> {
  const { schema, ranges } = await context.tree.read(async ({ schema, snapshot }) => ({
    schema,
    ranges: await snapshot.idRanges(50_000),
  }));
  if (!fits(live, schema)) {
    throw new FoldexError('index_behind', 'The settings have changed since the rollback. Run "foldex reindex".');
  }
  const total = ranges.reduce((sum, { count }) => sum + count, 0);
  const report = (done: number): void => run.report({ phase: 'comparing', done: Math.min(done, total), total });
  const writer = await Writer.open(context, live, run.signal);

  for await (const { addresses, checked } of mismatches(context, live, run.signal, report)) {
    result.checked += checked;
    const findings = await throughOutages(run.signal, () => confirm(context, run, live, addresses));
    for (const { fault, id, point } of findings) {
      result[fault]++;
      if (result.faults.length < LISTED) result.faults.push({ fault, folderId: id, dim: schema.space.dimOf(point) });
    }
    if (!run.input.repair) continue;
    const repairs = await throughOutages(run.signal, () => repair(context, writer, findings));
    result.repaired += repairs.filter(({ outcome }) => outcome === 'mended').length;
  }
  if ((await readIndexState(context.records)).live?.id !== live.id) throw new Superseded();
  return { ...result, ok: result.repaired === result.missing + result.stale + result.surplus };
}

/**
 * Tells faults from lag. A document is at fault when it differs although the indexer has passed the snapshot that it
 * is compared with, and nothing that it depends on has changed since.
 */
async function confirm(
  context: Context,
  run: JobRun,
  live: GenerationState,
  addresses: DocumentKey[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (let look = 0, open = addresses; look < LOOKS && open.length > 0; look++) {
    const before = await expectations(context, open);
    if ((await caughtUp(context, run, before.seq)).id !== live.id) throw new Superseded();
    const stored = await storedAt(context, live, open);
    const after = await expectations(context, open);
    open = [];
    for (const [key, { entry, signature }] of before.entries) {
      const found = stored.get(key);
      const fault = faultOf(entry, found, after.seq);
      if (!fault) continue;
      const isFresh = found && found.version > before.seq && found.version <= after.seq;
      if (isFresh || after.entries.get(key)?.signature !== signature) open.push(entry);
      else findings.push({ point: entry.point, id: entry.id, fault });
    }
  }
  return findings;
}

function expectations(
  { tree }: Context,
  addresses: DocumentKey[],
): Promise<{ seq: number; entries: Map<string, { entry: IndexOperation; signature: string }> }> {
  return tree.read(async (reader) => {
    const entries = new Map<string, { entry: IndexOperation; signature: string }>();
    for (const entry of await operationsAt(reader, addresses)) {
      const versions = foldersOf((await reader.ancestry(entry.id)) ?? null).map(({ version }) => version);
      entries.set(keyOf(entry), { entry, signature: JSON.stringify([versions, entry.document]) });
    }
    return { seq: reader.head.seq, entries };
  });
}

async function caughtUp(context: Context, { signal }: JobRun, seq: number): Promise<GenerationState> {
  const live = await catchUp(context, seq, { signal });
  if (live) return live;
  throw new FoldexError(
    'index_behind',
    'The index makes no progress, so it cannot be verified. See "foldex index status".',
  );
}
