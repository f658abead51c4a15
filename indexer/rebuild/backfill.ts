import { FoldexError, quote } from '../../src/common/errors.ts';
import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import { pathOf } from '../../src/tree/model/lineage.ts';
import type { Rejections } from '../bulk/rejections.ts';
import { type IdRange, scan } from '../bulk/scan.ts';
import { Writer } from '../bulk/writer.ts';
import type { IndexerContext } from '../context.ts';
import { matchesAnalysis, OTHER_ANALYSIS } from '../generations/generations.ts';
import { RebuildRequired, recordFault } from '../generations/index-health.ts';
import { operationsOfFolders } from '../projection/index-operations.ts';

/** A snapshot is given up after this long, well before the store would end it. */
const SNAPSHOT_MS = 20_000;

export interface BackfillInput extends IdRange {
  readonly generation: string;
  /** Another generation serves, so a rejected document fails the rebuild. */
  readonly strict: boolean;
}

export interface Backfilled {
  folders: number;
  /** The number of documents written, by the key of their point. */
  documents: [string, number][];
}

/** One part of a rebuild: writes the documents of a range of folders. */
export async function backfill(context: IndexerContext, run: JobRun<BackfillInput>): Promise<Backfilled> {
  const { generation: id, strict, last } = run.input;
  const documents = new Map<string, number>();
  let folders = 0;
  async function* counted(operations: AsyncIterable<IndexOperation>): AsyncIterable<IndexOperation> {
    for await (const operation of operations) {
      if (!operation.document) continue;
      documents.set(operation.point, (documents.get(operation.point) ?? 0) + 1);
      yield operation;
    }
  }

  const generation = (await readIndexState(context.records)).next?.generation;
  if (generation?.id !== id) return { folders, documents: [] };
  try {
    const writer = await Writer.open(context, generation, run.signal);
    for (let after: string | undefined = run.input.after; after !== undefined; ) {
      const range: IdRange = { after, last };
      after = await writer.session(async (session) => {
        const { reader, points, send } = session;
        if (!matchesAnalysis(generation, reader.schema)) throw new RebuildRequired(OTHER_ANALYSIS);
        const until = Date.now() + SNAPSHOT_MS;
        for await (const page of scan(reader, range)) {
          await send(counted(operationsOfFolders(session, page, points)));
          folders += page.length;
          run.report({ done: folders, total: null });
          if (Date.now() > until) return page.at(-1)?.id;
        }
        return undefined;
      });
    }
    await writer.drain();
    if (strict) await requireNoRejection(context, writer.rejections);
  } catch (error) {
    await recordFault(context, id, error);
  }
  return { folders, documents: [...documents] };
}

export async function requireNoRejection({ tree }: IndexerContext, rejections: Rejections): Promise<void> {
  await tree.read(async (reader) => {
    const rejected = await rejections.describe(reader.schema.space);
    if (!rejected[0]) return;
    const { folderId, reason } = rejected[0];
    const lineage = await reader.lineage(folderId);
    const folder = lineage ? `${quote(pathOf(lineage))} (${folderId})` : folderId;
    const message = `The search engine rejects the folder ${folder}: ${reason}. The old index serves on. Mend the folder or its mapping, then rebuild.`;
    throw new FoldexError('document_rejected', message, { rejected });
  });
}
