import type { Blobs } from '../../blobs/blobs.ts';
import { FoldexError, quote } from '../../common/errors.ts';
import { applySettings } from '../../tree/maintenance/apply-settings.ts';
import type { Lineage } from '../../tree/model/lineage.ts';
import type { DetectedFormat, ImportResult } from '../result.ts';
import { Scratch } from '../storage/scratch-file.ts';
import { TextIndex } from '../storage/text-index.ts';
import type { ImportFile, TransferControl } from '../streams.ts';
import { BackupBytes } from './backup-bytes.ts';
import { Diagnostics } from './diagnostics.ts';
import { importTarget } from './import-target.ts';
import { importAssignments } from './links/import-assignments.ts';
import { checkRows } from './plan/check-rows.ts';
import { findPrunable } from './plan/find-prunable.ts';
import { ImportSummary } from './plan/import-summary.ts';
import { linkParents } from './plan/link-parents.ts';
import { matchIds } from './plan/match-ids.ts';
import { matchTitles } from './plan/match-titles.ts';
import { orderRows, type RowOrder } from './plan/order-rows.ts';
import { placeTops } from './plan/place-tops.ts';
import { addFile } from './read/formats.ts';
import { unpack } from './read/unpack.ts';
import { findPrunableRecords, pruneRecords } from './records/prune-records.ts';
import { RecordLinks } from './records/record-links.ts';
import { importsRecords, withRecordOptions } from './records/record-table.ts';
import { FileStager } from './staging/file-stager.ts';
import type { ImportContext } from './staging/import-context.ts';
import { StagingTable } from './staging/staging-table.ts';
import { prune } from './write/prune.ts';
import { reorder } from './write/reorder.ts';
import { writeRows } from './write/write-rows.ts';

interface Plan {
  readonly order: RowOrder;
  readonly summary: ImportSummary;
  readonly prunable: TextIndex;
  readonly unordered: Set<number>;
  readonly under: Lineage | null;
  readonly links: RecordLinks | undefined;
}

/** Reads all files, checks what they would do, and only then writes. */
export function importFiles(
  request: Pick<ImportContext, 'tree' | 'caller' | 'options' | 'neosKeys'> & { blobs(): Promise<Blobs> },
  files: readonly ImportFile[],
  { signal, onProgress }: TransferControl,
): Promise<ImportResult> {
  const { tree, caller, options } = request;
  if (options.ref !== undefined) return importAssignments(request, files, { signal, onProgress });
  return Scratch.during(async (scratch) => {
    const [schema, under] = await tree.read(
      async (reader) => [reader.schema, await importTarget(reader, caller, options)] as const,
    );
    const context: ImportContext = {
      ...request,
      options: withRecordOptions(schema, options),
      schema,
      point: schema.space.point(options.dim),
      staging: new StagingTable(scratch),
      diagnostics: new Diagnostics(files.map(({ name }) => name)),
      converters: [],
      bytes: new BackupBytes(request.blobs, scratch),
      report(phase, done, total) {
        signal?.throwIfAborted();
        onProgress?.({ phase, done, total });
      },
    };
    const detected = await read(context, files, signal);
    const plan = await check(context, under, scratch);
    const dryRun = options.dryRun ?? false;
    try {
      await context.bytes.store(context);
      if (!dryRun && context.schema !== schema) await applySettings(tree, caller, context.schema.recorded);
      if (!dryRun) await write(context, plan);
    } finally {
      await context.bytes.release();
    }
    const { counts, changes } = plan.summary;
    const seq = await tree.read(({ head }) => head.seq);
    return { ...counts, warnings: context.diagnostics.warnings, dryRun, files: detected, changes, seq };
  });
}

async function read(
  context: ImportContext,
  files: readonly ImportFile[],
  signal: AbortSignal | undefined,
): Promise<DetectedFormat[]> {
  const detected: DetectedFormat[] = [];
  const usedOptions = new Set<string>();
  for (const [file, given] of files.entries()) {
    const { name } = given;
    try {
      await Scratch.during(async (scratch) => {
        const stager = new FileStager(context, file, usedOptions);
        detected.push({
          name,
          ...(await addFile(
            {
              file: await unpack(context.bytes.unzipped(given, signal), scratch, signal),
              options: context.options,
              scratch,
            },
            stager,
          )),
        });
      });
    } catch (error) {
      context.diagnostics.refusal({ file, line: 0 }, error);
    }
  }
  // Stops here if a file was unreadable, or every parent in that file would be reported as missing.
  if (detected.length < files.length) context.diagnostics.requireNoFaults();
  if (context.options.parent && !usedOptions.has('parent')) {
    const columns = [...new Set(detected.flatMap((file) => file.columns.map(({ name }) => quote(name))))];
    const wanted = context.options.parent.map(quote).join(' or ');
    throw new FoldexError(
      'invalid_file',
      `There is no column ${wanted} for --parent. There are ${columns.join(', ') || 'none'}.`,
    );
  }
  return detected;
}

async function check(context: ImportContext, under: Lineage | null, scratch: Scratch): Promise<Plan> {
  const [summary, prunable] = [new ImportSummary(context), new TextIndex(scratch.file())];
  await linkParents(context, under);
  await matchIds(context);
  await placeTops(context, under);
  const order = orderRows(context);
  await matchTitles(context, order);
  const links = context.options.link === undefined ? undefined : new RecordLinks(context, scratch);
  await links?.plan();
  const unordered = await checkRows(context, order, summary);
  if (context.options.prune)
    await (importsRecords(context)
      ? findPrunableRecords(context, under, prunable, summary)
      : findPrunable(context, prunable, summary));
  context.diagnostics.requireNoFaults();
  summary.requireNothingOverwritten();
  return { order, summary, prunable, unordered, under, links };
}

async function write(
  context: ImportContext,
  { order, summary, prunable, unordered, under, links }: Plan,
): Promise<void> {
  const total = summary.counts.created + summary.counts.updated + prunable.size;
  let done = 0;
  const advance = (count: number): void => {
    done = Math.min(total, done + count);
    context.report('writing', done, total);
  };
  try {
    advance(0);
    await links?.writeBeforeRecords();
    await writeRows(context, order, advance);
    await (importsRecords(context)
      ? pruneRecords(context, under, prunable, advance)
      : prune(context, prunable, advance));
    await writeRows(context, order, advance);
    await links?.writeAfterRecords();
    for (const parent of unordered) await reorder(context, order, parent);
    await context.bytes.queueReading(context);
  } catch (error) {
    if (!(error instanceof FoldexError)) throw error;
    const state = `The import stopped after ${done} of ${total} changes. The tree is valid, and a repeat completes it.`;
    throw new FoldexError(error.code, `${error.message} ${state}`, error.details, { cause: error });
  }
}
