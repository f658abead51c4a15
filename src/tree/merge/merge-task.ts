import { FoldexError } from '../../common/errors.ts';
import { type Transaction, writeContextAt } from '../db/transaction.ts';
import { viewAfterWrite } from '../folders/views.ts';
import { isWithin, type Lineage } from '../model/lineage.ts';
import type { MergeResult } from '../model/responses.ts';
import { prefetchSiblings } from '../rules/sibling-rules.ts';
import { startStep, type Task, type TaskState } from '../tasks/task.ts';
import { deleteFolder } from '../trash/delete-folder.ts';
import { handOverAssociations, moveChild, redirectReferences, twinBelow } from './hand-over.ts';
import { gainContent, inheritAddresses } from './merge-content.ts';

const PAGE = 100;

/** Two folders that are being merged. */
interface Pair {
  sourceId: string;
  targetId: string;
  /** The keys of the variants that the target gained. Missing until it has gained the source's content. */
  gained?: string[];
  /** The nodes that mention the source in a property that is no reference. */
  bystanders?: number;
}

export interface MergeState extends TaskState {
  targetId: string;
  dim: string;
  counts: Pick<MergeResult, 'moved' | 'merged' | 'variants' | 'associations' | 'references'>;
  /** The pair that is being merged is last, after the pairs above it. */
  stack: Pair[];
}

/** Takes from the source whatever is still there, so a step needs no cursor, and nothing that arrives meanwhile is lost. */
export const mergeTask: Task<MergeState, MergeResult> = {
  kind: 'merge',
  async step(tx, state) {
    const hasRoom = startStep(tx, () => state.done);
    for (let pair = state.stack.at(-1); pair; pair = state.stack.at(-1)) {
      if (!hasRoom()) return undefined;
      await advance(tx, state, pair, hasRoom);
    }
    return resultOf(tx, state);
  },
};

export async function resultOf(tx: Transaction, state: MergeState): Promise<MergeResult> {
  const context = writeContextAt(tx, tx.schema.space.point(state.dim));
  const folder = await viewAfterWrite(context, await requireLive(tx, state.targetId));
  return { folder, dryRun: false, complete: true, ...state.counts, trashId: state.folderId };
}

/** Does the pair's next piece of work: content, then children, associations, references, and at last the trash. */
async function advance(tx: Transaction, state: MergeState, pair: Pair, hasRoom: () => boolean): Promise<void> {
  const { counts } = state;
  const [source, target] = [await requireLive(tx, pair.sourceId), await requireLive(tx, pair.targetId)];
  if (isWithin(target, source.folder.id)) {
    throw new FoldexError(
      'move_into_self',
      'The target was moved below the folder during the merge. Move it out, and merge again.',
    );
  }
  if (!pair.gained) {
    pair.gained = await gainContent(tx, source.folder, target.folder, state.stack.length > 1);
    counts.variants += pair.gained.length;
    return;
  }

  const children = source.folder.height > 0 ? await tx.children({ parentIds: [pair.sourceId], limit: PAGE }) : [];
  await Promise.all(children.map((child) => prefetchSiblings(tx, { ...child, parentId: pair.targetId })));
  for (const child of children) {
    if (!hasRoom()) return;
    state.done++;
    const twin = await twinBelow(
      tx,
      pair.targetId,
      child,
      state.stack.map(({ sourceId }) => sourceId),
    );
    if (twin) return void state.stack.push({ sourceId: child.id, targetId: twin.id });
    await moveChild(tx, child, pair.targetId);
    counts.moved++;
  }
  if (children.length > 0) return;

  if (source.folder.associationCount > 0) {
    const handed = await handOverAssociations(tx, source.folder, pair.targetId);
    counts.associations += handed;
    if (handed > 0) return;
  }

  const mentions = await tx.someMentioning(pair.sourceId, (pair.bystanders ?? 0) + PAGE);
  const { redirected, readable, bystanders } = await redirectReferences(tx, mentions, pair, hasRoom);
  state.done += redirected;
  counts.references += readable;
  if (redirected > 0 || bystanders < mentions.length || bystanders >= (pair.bystanders ?? 0) + PAGE) {
    pair.bystanders = Math.max(bystanders, pair.bystanders ?? 0);
    return;
  }

  await deleteFolder(writeContextAt(tx, tx.schema.space.defaultPoint), source);
  await inheritAddresses(tx, source.folder, target.folder, pair.gained);
  counts.merged++;
  state.stack.pop();
}

async function requireLive(tx: Transaction, id: string): Promise<Lineage> {
  const lineage = await tx.lineage(id);
  if (lineage) return lineage;
  throw new FoldexError(
    'folder_not_found',
    'One of the folders was deleted during the merge. Restore it, and merge again.',
  );
}
