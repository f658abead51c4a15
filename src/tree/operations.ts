import type { z } from 'zod';
import { FoldexError } from '../common/errors.ts';
import { fieldsError } from '../common/parse.ts';
import { associate, dissociate } from './associations/associate.ts';
import { type Transaction, type WriteContext, writeContextAt } from './db/transaction.ts';
import { copyFolder } from './folders/copy-folder.ts';
import { createFolder } from './folders/create-folder.ts';
import { ensureFolder } from './folders/ensure-folder.ts';
import { folderNotFound, requireFolder, requireRightEverywhere } from './folders/locate.ts';
import { moveFolder } from './folders/move-folder.ts';
import { updateFolder } from './folders/update-folder.ts';
import { answerOf } from './folders/views.ts';
import type { Lineage } from './model/lineage.ts';
import type { DimInput, Operation as OperationSchema, RestoreInput } from './model/requests.ts';
import type { Adopted, BatchResults, FolderView, Outcome } from './model/responses.ts';
import { may } from './permissions/caller.ts';
import { STEP } from './tasks/task.ts';
import { deleteFolder } from './trash/delete-folder.ts';
import { restoreFolder } from './trash/restore-folder.ts';
import { restoreVariants } from './trash/restore-variants.ts';
import { findEntry, lastPlaceOf, notInTrash, type Removed } from './trash/trash.ts';
import { adoptFolder } from './variants/adopt-folder.ts';
import { removeVariant } from './variants/remove-variant.ts';

export type Operation = z.output<typeof OperationSchema>;
type Named<Op> = Extract<Operation, { op: Op }>;

/** What each operation answers: plain JSON, so that a repeat can be given the same. */
export interface Results {
  create: FolderView;
  ensure: { folder: FolderView; created: boolean };
  update: FolderView;
  move: FolderView;
  copy: Outcome<FolderView>;
  adopt: Outcome<Adopted>;
  delete: Removed;
  removeVariant: Outcome<Removed>;
  /** With `jobId`, variants further down are still coming back. */
  restore: { folder: FolderView; jobId?: string };
  associate: null;
  dissociate: null;
}

/** The versions of the folder, one of which a write expects. With `id`, it must also be that folder. */
export type Expectation = readonly { id?: string; version: number }[];

interface Call<Op> {
  edit: WriteContext;
  input: Named<Op>;
  /** The operation's folder. */
  target(): Promise<Lineage>;
}

const handlers: { [Op in keyof Results]: (call: Call<Op>) => Promise<Results[Op]> } = {
  create: async ({ edit, input }) => answerOf(edit, await createFolder(edit, input)),
  ensure: async ({ edit, input }) => {
    const { lineage, created } = await ensureFolder(edit, input.titlePath);
    return { folder: await answerOf(edit, lineage), created };
  },
  update: async ({ edit, input, target }) => answerOf(edit, await updateFolder(edit, await target(), input)),
  move: async ({ edit, input, target }) => answerOf(edit, await moveFolder(edit, await target(), input)),
  copy: async ({ edit, input, target }) => copyFolder(edit, await target(), input),
  adopt: async ({ edit, input, target }) => adoptFolder(edit, await target(), input),
  delete: async ({ edit, input, target }) => deleteFolder(edit, await target(), input.recursive),
  removeVariant: async ({ edit, input, target }) => removeVariant(edit, await target(), input.recursive),
  restore: ({ edit, input }) => restore(edit, input.id, input),
  associate: async ({ edit, input, target }) => none(associate(edit, await target(), input.ref, !!input.dim)),
  dissociate: async ({ edit, input, target }) => none(dissociate(edit, await target(), input.ref, !!input.dim)),
};

export function runOperation<Op extends keyof Results>(
  tx: Transaction,
  input: Named<Op>,
  expected?: Expectation,
): Promise<Results[Op]> {
  const operation: Operation = input;
  const edit = writeContextAt(tx, tx.schema.space.point(operation.dim));
  const target = async (): Promise<Lineage> => {
    const { folder = '', ifVersion } = operation as Partial<Named<'update'>>;
    const lineage = await requireFolder(edit, folder);
    requireExpected(lineage, ifVersion === undefined ? expected : [{ version: ifVersion }]);
    return lineage;
  };
  return handlers[operation.op as Op]({ edit, input, target });
}

/** All or nothing. `dim` is for the operations that name none. */
export async function runBatch(tx: Transaction, operations: Operation[], dim?: DimInput): Promise<BatchResults> {
  const results: BatchResults['results'] = [];
  for (const [index, operation] of operations.entries()) {
    try {
      results.push(batchResult(await runOperation(tx, { dim, ...withEarlierResults(operation, results) })));
    } catch (error) {
      if (!(error instanceof FoldexError)) throw error;
      const message = `Operation ${index} (${operation.op}) failed, so none was applied. ${error.message}`;
      throw new FoldexError(error.code, message, { ...error.details, operation: index });
    }
  }
  return { results };
}

function withEarlierResults(operation: Operation, results: BatchResults['results']): Operation {
  const entries = Object.entries(operation).map(([field, value]) => {
    if (!['folder', 'parent', 'before', 'id'].includes(field) || !/^\$\d+$/.test(String(value))) return [field, value];
    const earlier = results[Number(String(value).slice(1))];
    if (earlier && 'id' in earlier) return [field, earlier.id];
    throw fieldsError('invalid_request', [
      { field, message: `${value} is not an earlier operation that answers with a folder` },
    ]);
  });
  return Object.fromEntries(entries) as Operation;
}

function batchResult(result: Results[keyof Results]): BatchResults['results'][number] {
  if (result === null || 'id' in result) return result;
  if ('trashId' in result) return null;
  if ('jobId' in result && result.jobId !== undefined) {
    throw new FoldexError(
      'limit_exceeded',
      `In a batch it may touch up to ${STEP} folders. Send it alone, and it runs as a job.`,
    );
  }
  if ('folder' in result) return result.folder;
  return result.result && !('trashId' in result.result) ? result.result : null;
}

async function restore(edit: WriteContext, trashId: string, input: RestoreInput): Promise<Results['restore']> {
  const { reader: tx, caller, point } = edit;
  const entry = await findEntry(tx, trashId);
  const place = entry && !entry.isPurging && (await lastPlaceOf(tx, entry.folderId));
  if (!place || !may(caller, 'read', place, point)) throw notInTrash(trashId);
  if (entry.kind === 'folder') {
    requireRightEverywhere(edit, 'restore', place);
    return { folder: await answerOf(edit, await restoreFolder(edit, entry, input)) };
  }
  const given = (['parent', 'name', 'title'] as const).filter((field) => input[field] !== undefined);
  if (given.length > 0)
    throw fieldsError(
      'invalid_request',
      given.map((field) => ({ field, message: 'a variant comes back as it was' })),
    );
  const jobId = await restoreVariants(tx, entry);
  const lineage = await tx.lineage(entry.folderId);
  if (!lineage) throw folderNotFound(entry.folderId);
  return { folder: await answerOf(edit, lineage), jobId };
}

function requireExpected({ folder }: Lineage, expected: Expectation | undefined): void {
  if (!expected || expected.some(({ id = folder.id, version }) => id === folder.id && version === folder.version))
    return;
  const message = `The folder has changed, and is now at version ${folder.version}. Read it again, then repeat your change.`;
  throw new FoldexError('version_mismatch', message, { version: folder.version });
}

async function none(work: Promise<void>): Promise<null> {
  await work;
  return null;
}
