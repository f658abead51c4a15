import { FoldexError, quote } from '../../common/errors.ts';
import { applySettings } from '../../tree/maintenance/apply-settings.ts';
import type { Lineage } from '../../tree/model/lineage.ts';
import type { ImportResult, Understanding } from '../result.ts';
import { Scratch } from '../storage/scratch-file.ts';
import { TextIndex } from '../storage/text-index.ts';
import type { ImportFile, Watch } from '../streams.ts';
import { Findings } from './diagnostics.ts';
import { importTarget } from './import-target.ts';
import { checkRows } from './plan/check-rows.ts';
import { findStrays } from './plan/find-prunable.ts';
import { Tally } from './plan/import-summary.ts';
import { linkParents } from './plan/link-parents.ts';
import { matchIds } from './plan/match-ids.ts';
import { matchTitles } from './plan/match-titles.ts';
import { type Order, orderRows } from './plan/order-rows.ts';
import { placeTops } from './plan/place-tops.ts';
import { addFile } from './read/add-file.ts';
import { unpack } from './read/unpack.ts';
import { Source } from './staging/file-stager.ts';
import type { Run } from './staging/import-context.ts';
import { Sketch } from './staging/staging-table.ts';
import { trashStrays } from './write/prune.ts';
import { reorder } from './write/reorder.ts';
import { writeRows } from './write/write-rows.ts';

interface Plan {
  readonly order: Order;
  readonly tally: Tally;
  readonly strays: TextIndex;
  readonly unordered: Set<number>;
}

/** Reads all files, checks what they would do, and only then writes. */
export function importFiles(
  request: Pick<Run, 'tree' | 'caller' | 'options' | 'neosKeys'>,
  files: readonly ImportFile[],
  { signal, onProgress }: Watch,
): Promise<ImportResult> {
  const { tree, caller, options } = request;
  return Scratch.during(async (scratch) => {
    const [schema, under] = await tree.read(
      async (reader) => [reader.schema, await importTarget(reader, caller, options)] as const,
    );
    const run: Run = {
      ...request,
      schema,
      point: schema.space.point(options.dim),
      sketch: new Sketch(scratch),
      findings: new Findings(files.map(({ name }) => name)),
      converters: [],
      report(phase, done, total) {
        signal?.throwIfAborted();
        onProgress?.({ phase, done, total });
      },
    };
    const understood = await read(run, files, signal);
    const plan = await check(run, under, scratch);
    const dryRun = options.dryRun ?? false;
    if (!dryRun && run.schema !== schema) await applySettings(tree, caller, run.schema.settings);
    if (!dryRun) await write(run, plan);
    const { counts, changes } = plan.tally;
    const seq = await tree.read(({ head }) => head.seq);
    return { ...counts, warnings: run.findings.warnings, dryRun, files: understood, changes, seq };
  });
}

async function read(run: Run, files: readonly ImportFile[], signal: AbortSignal | undefined): Promise<Understanding[]> {
  const understood: Understanding[] = [];
  const usedOptions = new Set<string>();
  for (const [file, { name, content }] of files.entries()) {
    try {
      await Scratch.during(async (scratch) => {
        const source = new Source(run, file, usedOptions);
        understood.push({ name, ...(await addFile(await unpack(content, scratch, signal), source, scratch)) });
      });
    } catch (error) {
      run.findings.refusal({ file, line: 0 }, error);
    }
  }
  // Past a file that breaks off, every missing parent would be a fault too.
  if (understood.length < files.length) run.findings.requireNoFaults();
  if (run.options.parent && !usedOptions.has('parent')) {
    const columns = [...new Set(understood.flatMap((file) => file.columns.map(({ name }) => quote(name))))];
    const wanted = run.options.parent.map(quote).join(' or ');
    throw new FoldexError(
      'invalid_file',
      `There is no column ${wanted} for --parent. There are ${columns.join(', ') || 'none'}.`,
    );
  }
  return understood;
}

async function check(run: Run, under: Lineage | null, scratch: Scratch): Promise<Plan> {
  const [tally, strays] = [new Tally(run), new TextIndex(scratch.file())];
  await linkParents(run, under);
  await matchIds(run);
  await placeTops(run, under);
  const order = orderRows(run);
  await matchTitles(run, order);
  const unordered = await checkRows(run, order, tally);
  if (run.options.prune) await findStrays(run, strays, tally);
  run.findings.requireNoFaults();
  tally.requireNothingOverwritten();
  return { order, tally, strays, unordered };
}

async function write(run: Run, { order, tally, strays, unordered }: Plan): Promise<void> {
  const total = tally.counts.created + tally.counts.updated + strays.size;
  let done = 0;
  const advance = (count: number): void => {
    done = Math.min(total, done + count);
    run.report('writing', done, total);
  };
  try {
    advance(0);
    await writeRows(run, order, advance);
    await trashStrays(run, strays, advance);
    await writeRows(run, order, advance);
    for (const parent of unordered) await reorder(run, order, parent);
  } catch (error) {
    if (!(error instanceof FoldexError)) throw error;
    const state = `The import stopped after ${done} of ${total} changes. The tree is valid, and a repeat completes it.`;
    throw new FoldexError(error.code, `${error.message} ${state}`, error.details, { cause: error });
  }
}
