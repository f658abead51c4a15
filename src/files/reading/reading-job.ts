import { FoldexError } from '../../common/errors.ts';
import { isOutage } from '../../common/retry.ts';
import { type Transaction, writeContextAt } from '../../tree/db/transaction.ts';
import type { JobRun } from '../../tree/model/job.ts';
import type { Variant } from '../../tree/model/model.ts';
import { filingParent, filingValues } from '../../tree/rules/filing.ts';
import { lastPosition } from '../../tree/rules/positions.ts';
import { saveFolder } from '../../tree/rules/save-folder.ts';
import { freeName } from '../../tree/rules/sibling-rules.ts';
import { retitled } from '../../tree/variants/variants.ts';
import { eachConcurrently } from '../concurrency.ts';
import { type FileContext, SYSTEM } from '../context.ts';
import type { Renditions } from '../renditions.ts';
import { freeTitle } from '../upload/titles.ts';
import type { Extractions } from './extractions.ts';
import { LANE, type Lane, openLane, UNREAD, type Unread } from './queue.ts';

const PAGE = 64;
/** Files at once for each job. The child processes bound the parsing; this keeps them fed. */
const WIDTH = 4;

export interface ReadingParts {
  readonly context: FileContext;
  readonly extractions: Extractions;
  readonly renditions: Renditions;
}

/** Drains a lane of the queue: reads each upload, draws its eager renditions, and files it. */
export async function drainLane(parts: ReadingParts, run: JobRun<{ lane: string }>): Promise<{ read: number }> {
  const { tree } = parts.context;
  const { lane } = run.input;
  for (let read = 0; ; ) {
    const seen = await tree.store.records.get<Lane>(LANE, lane);
    const page = await tree.store.records.list<Unread>(UNREAD, { after: `${lane}/`, before: `${lane}0`, limit: PAGE });
    await eachConcurrently(page, WIDTH, async ({ id, value }) => {
      run.signal.throwIfAborted();
      await readUpload(parts, id, value);
      run.report({ done: ++read, total: null });
    });
    if (page.length > 0) continue;
    const { value: isClosed } = await tree.write(SYSTEM, async (tx) => {
      if ((await tx.record<Lane>(LANE, lane))?.seq !== seen?.seq) return false;
      tx.setRecord(LANE, lane, undefined);
      return true;
    });
    if (isClosed) return { read };
  }
}

/** The jobs of the lanes that have entries. A lane whose job has failed, or was cancelled, gets a new one. */
export async function readingJobs({ tree }: FileContext): Promise<string[]> {
  const lanes = await tree.store.records.list<Lane>(LANE);
  if (lanes.length === 0) return [];
  const reopen = async (tx: Transaction): Promise<string[]> => {
    const ids: string[] = [];
    for (const { id } of lanes) {
      const lane = await tx.record<Lane>(LANE, id);
      if (lane) ids.push(await openLane(tx, id, lane.seq));
    }
    return ids;
  };
  return (await tree.write(SYSTEM, reopen)).value;
}

async function readUpload(
  { context, extractions, renditions }: ReadingParts,
  id: string,
  entry: Unread,
): Promise<void> {
  const { tree, log } = context;
  const node = await tree.read((reader) => reader.folder(entry.fileId));
  if (node && !(await extractions.ensure(entry)).isMissing) {
    for (const { title, file } of node.variants)
      if (file?.hash === entry.hash) await renditions.drawAll({ ...file, name: title }, { eager: true });
    if (entry.isToBeFiled) {
      await tree
        .write(SYSTEM, (tx) => fileAway(tx, entry))
        .catch((error) => {
          if (!(error instanceof FoldexError) || isOutage(error)) throw error;
          log.warn({ err: error, file: entry.fileId }, `${entry.name} cannot be filed, and stays where it is`);
        });
    }
  }
  await tree.write(SYSTEM, async (tx) => tx.setRecord(UNREAD, id, undefined));
}

/** Moves a file to where its type's rule puts it, under a numbered title if its own is taken there. */
async function fileAway(tx: Transaction, { fileId, hash }: Unread): Promise<void> {
  const node = (await tx.lineage(fileId))?.folder;
  const [first] = node?.variants ?? [];
  if (!node || first?.file?.hash !== hash) return;
  const context = writeContextAt(tx, tx.schema.space.neutral);
  const parent = await filingParent(context, tx.schema.types.of(node.type), await filingValues(tx, node, first));
  const parentId = parent?.folder.id;
  if (parentId === undefined || parentId === node.parentId) return;
  const variants: Variant[] = [];
  for (const variant of node.variants) variants.push(retitled(variant, await freeTitle(tx, parentId, variant)));
  const name = await freeName(tx, parentId, node.name);
  await saveFolder(tx, { ...node, parentId, name, variants, position: lastPosition(tx) });
}
