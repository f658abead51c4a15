import { fieldsError } from '../../common/parse.ts';
import type { WriteContext } from '../db/transaction.ts';
import { folderNotFound } from '../folders/locate.ts';
import { viewAfterWrite } from '../folders/views.ts';
import { FolderView } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { may } from '../permissions/caller.ts';
import { requireRightEverywhere } from '../permissions/rights.ts';
import { type RestoreSurvey, surveyRestore } from './inspect-subtree.ts';
import { RestoreInput, restoreFolder } from './restore-folder.ts';
import { restoreVariants } from './restore-variants.ts';
import { findEntry, notInTrash, placeAt, seqOf } from './trash.ts';

export const restoreOperation = defineOperation({
  name: 'restore',
  args: ['id'],
  input: RestoreInput,
  output: FolderView,
  bulk: true,
  survey: (context, input) => surveyRestore(context, input.id, input),
  run: (context, input, _, survey) => restore(context, input.id, input, survey),
  outcomeOf: ({ folder, jobId }) => ({ result: folder, jobId }),
});

/** Restores a folder or a variant. With a `jobId`, variants further down are still coming back. */
async function restore(
  context: WriteContext,
  trashId: string,
  input: RestoreInput,
  survey?: RestoreSurvey,
): Promise<{ folder: FolderView; jobId?: string }> {
  const { reader: tx, caller, point } = context;
  const entry = await findEntry(tx, trashId);
  const place = entry && !entry.isPurging && (await placeAt(tx, entry.folderId, seqOf(entry)));
  if (!place || !may(caller, 'read', place, point)) throw notInTrash(trashId);
  if (entry.kind === 'folder') {
    requireRightEverywhere(context, 'restore', place);
    return { folder: await viewAfterWrite(context, await restoreFolder(context, entry, input, survey)) };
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
  return { folder: await viewAfterWrite(context, lineage), jobId };
}
