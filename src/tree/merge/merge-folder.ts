import { z } from 'zod';
import { FoldexError } from '../../common/errors.ts';
import { fieldsError } from '../../common/parse.ts';
import type { ReadContext } from '../db/reader.ts';
import { Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import { requireFolder } from '../folders/locate.ts';
import { isWithin, type Lineage, pathOf } from '../model/lineage.ts';
import { FolderRef } from '../model/requests.ts';
import { MergeResult, type Outcome } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightEverywhere, requireRightOnItems, requireUnguarded } from '../permissions/rights.ts';
import { requireNothingHidden } from '../rules/place-rules.ts';
import { startTask } from '../tasks/task.ts';
import { type MergeState, mergeTask, resultOf } from './merge-task.ts';

export const MergeInput = z.strictObject({
  into: FolderRef,
  dryRun: z.boolean().optional().describe('Writes nothing, and answers with what would happen.'),
});

/** A rehearsal holds its writes in memory, so it ends after this many steps. */
const REHEARSED_STEPS = 20;

/** What a merge would yield, or the refusal that it would meet. */
type Rehearsal = { result: MergeResult; refusal?: undefined } | { result?: undefined; refusal: FoldexError };

export const mergeOperation = defineOperation({
  name: 'merge',
  args: ['folder'],
  input: MergeInput,
  output: MergeResult,
  bulk: true,
  survey: (context, { folder, into }) => rehearse(context, folder, into),
  async run(context, { into, dryRun }, source, rehearsal): Promise<Outcome<MergeResult>> {
    const state = await firstState(context, source, into);
    if (dryRun) {
      if (rehearsal?.result) return { result: rehearsal.result };
      throw (
        rehearsal?.refusal ??
        fieldsError('invalid_request', [{ field: 'dryRun', message: 'send a dry run alone, not in a batch' }])
      );
    }
    const outcome = await startTask(context.reader, mergeTask, state);
    // A job that is known to fail half way is not started.
    if (outcome.jobId && rehearsal?.refusal) throw rehearsal.refusal;
    return outcome;
  },
  outcomeOf: (outcome) => outcome,
});

async function firstState(context: WriteContext, source: Lineage, into: string): Promise<MergeState> {
  const target = await requireFolder(context, into);
  for (const action of ['read', 'move', 'delete'] as const) requireRightEverywhere(context, action, source);
  for (const action of ['read', 'move', 'edit', 'retitle', 'associate'] as const)
    requireRightEverywhere(context, action, target);
  requireUnguarded(context, source);
  await requireRightOnItems(context, 'move', source);
  if (source.folder.kind || target.folder.kind) {
    throw new FoldexError('type_not_allowed', 'Only folders can be merged. Move or delete an item instead.');
  }
  if (isWithin(target, source.folder.id)) {
    throw new FoldexError(
      'move_into_self',
      `${pathOf(target)} is the folder itself or lies below it. Merge the other way round.`,
    );
  }
  // The target has to stand in for the source wherever that is visible.
  const standIn = { ...source.folder, parentId: target.folder.parentId };
  requireNothingHidden(context.reader.schema, source, { ...target, folder: standIn });
  return {
    folderId: source.folder.id,
    targetId: target.folder.id,
    dim: context.point.label,
    done: 0,
    counts: { moved: 0, merged: 0, variants: 0, associations: 0, references: 0 },
    stack: [{ sourceId: source.folder.id, targetId: target.folder.id }],
  };
}

/** Runs the merge without the lock, and throws its writes away. */
async function rehearse({ reader, caller, point }: ReadContext, folder: string, into: string): Promise<Rehearsal> {
  const tx = Transaction.rehearsal(reader, caller);
  const context = writeContextAt(tx, point);
  try {
    const state = await firstState(context, await requireFolder(context, folder), into);
    let result: MergeResult | undefined;
    for (let steps = 0; !result && steps < REHEARSED_STEPS; steps++) result = await mergeTask.step(tx, state);
    return { result: { ...(result ?? (await resultOf(tx, state))), dryRun: true, complete: !!result, trashId: null } };
  } catch (error) {
    if (!(error instanceof FoldexError)) throw error;
    return { refusal: error };
  }
}
