import { FoldexError } from '../../src/common/errors.ts';
import { throughOutages } from '../../src/common/retry.ts';
import {
  type Cutover,
  type GenerationState,
  type IndexState,
  readIndexState,
} from '../../src/search/consistency/index-state.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import { Rejections } from '../bulk/rejections.ts';
import { Writer } from '../bulk/writer.ts';
import { type IndexerContext, REBUILD_PART } from '../context.ts';
import { dropGeneration, reserve } from '../generations/cutover.ts';
import { findGeneration, matchesAnalysis, newGeneration, OTHER_ANALYSIS } from '../generations/generations.ts';
import { checksumAt, isRebuildRequired, RebuildRequired } from '../generations/index-health.ts';
import { advance, TRANSITIONS } from '../generations/lifecycle.ts';
import { asCutover, promote } from '../generations/promote.ts';
import type { Leadership } from '../leader/leadership.ts';
import type { RebuildResult } from '../responses.ts';
import { mismatches } from '../verify/compare.ts';
import { repair } from '../verify/repair.ts';
import { type Backfilled, type BackfillInput, requireNoRejection } from './backfill.ts';

const FOLDERS_A_PART = 5000;
const MAX_PARTS = 32;
/** A rebuild starts over when the settings change under it, or its indices are deleted. */
const ATTEMPTS = 5;

type Plan = Cutover & Required<Pick<Cutover, 'generation' | 'parts'>>;

/** Fills a new generation beside the live one and makes it live. Each step can be repeated, so it resumes. */
export function rebuild(context: IndexerContext, leadership: Leadership, run: JobRun): Promise<RebuildResult> {
  return asCutover(context, run, async () => {
    for (let attempt = 1; ; attempt++) {
      const state = await reserve(context, run.id, false);
      const plan = await planOf(context, run, state);
      try {
        const filled = await build(context, run, plan, state);
        await promote(context, leadership, run);
        return await resultOf(context, run, plan.generation, filled);
      } catch (error) {
        if (!isRebuildRequired(error)) throw error;
        if (attempt === ATTEMPTS) throw new FoldexError('index_behind', `The rebuild gave up. ${error.message}`);
        const { id } = plan.generation;
        const restarted = await advance(context.records, run.id, TRANSITIONS.restart());
        if (!findGeneration(restarted, id)) await throughOutages(run.signal, () => dropGeneration(context, id));
      }
    }
  });
}

async function planOf(context: IndexerContext, run: JobRun, { next }: IndexState): Promise<Plan> {
  if (next?.generation) return next as Plan;
  const { generation, ranges } = await context.tree.read(async (reader) => ({
    generation: newGeneration(reader),
    ranges: await reader.snapshot.idRanges(FOLDERS_A_PART),
  }));
  const size = Math.ceil(ranges.length / MAX_PARTS);
  const parts = ranges
    .map(({ after }, at) => ({ after, count: sum(ranges.slice(at, at + size).map(({ count }) => count)) }))
    .filter((_, at) => at % size === 0);
  const state = await advance(context.records, run.id, TRANSITIONS.assign(generation, parts));
  if (state.next?.jobId !== run.id) throw new FoldexError('job_cancelled', 'The job was cancelled.');
  return state.next as Plan;
}

async function build(context: IndexerContext, run: JobRun, plan: Plan, { live }: IndexState): Promise<Backfilled[]> {
  const { tree, indices, jobs, settings } = context;
  const { generation, parts, ready } = plan;
  const total = sum(parts.map(({ count }) => count));
  run.report({ phase: 'filling', done: 0, total });
  const { schema, checksum } = await tree.read(async (reader) => ({
    schema: reader.schema,
    checksum: await checksumAt(reader, generation.position),
  }));
  const strict = live !== null && !live.fault && matchesAnalysis(live, schema);
  if (!ready) {
    if (!matchesAnalysis(generation, schema)) throw new RebuildRequired(OTHER_ANALYSIS);
    // Each step is retried by itself, so that a connection that loses many answers still lets it through.
    await throughOutages(run.signal, () => indices.create(generation, schema, settings));
    if (!(await throughOutages(run.signal, () => indices.checkpoint(generation)))) {
      await throughOutages(run.signal, async () => {
        const [failure] = await indices.write(generation, { seq: generation.position, checksum }, [], false);
        if (failure) throw new FoldexError('search_unavailable', failure.reason);
      });
    }
  }

  const inputs = parts.map(
    ({ after }, at): BackfillInput => ({ generation: generation.id, strict, after, last: parts[at + 1]?.after }),
  );
  const filled = await jobs.spread<Backfilled>(run, { kind: REBUILD_PART, name: generation.id, inputs }, (done) =>
    run.report({ phase: 'filling', done: Math.min(done, total), total }),
  );
  if (ready) return filled;

  const current = (await readIndexState(context.records)).next?.generation ?? generation;
  const writer = await Writer.open(context, current, run.signal);
  if (!(await countsAgree(context, generation, filled, run.signal)))
    await repairMismatches(context, run, writer, total);
  if (strict) await requireNoRejection(context, writer.rejections);
  await throughOutages(run.signal, () => indices.activate(generation, settings));
  return filled;
}

/** Whether each index has as many documents as the parts found in the store. */
async function countsAgree(
  { indices }: IndexerContext,
  generation: GenerationState,
  filled: Backfilled[],
  signal: AbortSignal,
): Promise<boolean> {
  await throughOutages(signal, () => indices.refresh(generation));
  const found = filled.flatMap(({ documents }) => documents);
  for (const { key } of generation.points) {
    const expected = sum(found.filter(([point]) => point === key).map(([, count]) => count));
    if ((await throughOutages(signal, () => indices.count(generation, key))) !== expected) return false;
  }
  return true;
}

/** Repairs what a part that ran twice under writes has left over. Fails if the engine loses documents. */
async function repairMismatches(context: IndexerContext, run: JobRun, writer: Writer, total: number): Promise<void> {
  const report = (done: number): void => run.report({ phase: 'checking', done: Math.min(done, total), total });
  for await (const { keys } of mismatches(context, writer.generation, run.signal, report)) {
    const lost = (await repair(context, writer, keys)).find(({ outcome }) => outcome === 'lost');
    if (!lost) continue;
    const message = `The search engine confirms the folder ${lost.id} but does not keep it, so the new index is incomplete.`;
    throw new FoldexError('document_rejected', message);
  }
}

async function resultOf(
  context: IndexerContext,
  run: JobRun,
  { id }: GenerationState,
  filled: Backfilled[],
): Promise<RebuildResult> {
  const folders = sum(filled.map((part) => part.folders));
  const documents = sum(filled.flatMap((part) => part.documents.map(([, count]) => count)));
  const space = await context.tree.read(({ schema }) => schema.space);
  run.report({ phase: 'live', done: folders, total: folders });
  return { generation: id, folders, documents, rejected: await new Rejections(context.records, id).describe(space) };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
