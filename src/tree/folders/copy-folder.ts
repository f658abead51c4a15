import { z } from 'zod';
import { nameFrom } from '../../text/names.ts';
import { addAssociations, runsByAssociations } from '../associations/associations.ts';
import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import { below, type Lineage, ownVariant, variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import { FolderRef, Name, Title } from '../model/requests.ts';
import { FolderView, type Outcome } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightEverywhere } from '../permissions/rights.ts';
import { requireNothingHidden, withinDepth } from '../rules/place-rules.ts';
import { addFolder, newFolder, type SaveOptions } from '../rules/save-folder.ts';
import { equalTitles, freeName } from '../rules/sibling-rules.ts';
import { startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';
import { copiedTo, retitled, variantToWrite, withVariant } from '../variants/variants.ts';
import { folderNotFound, requireParent } from './locate.ts';
import { viewAfterWrite } from './views.ts';

export const CopyInput = z.strictObject({
  parent: FolderRef.nullable(),
  name: Name.optional(),
  title: Title.optional(),
});
export type CopyInput = z.input<typeof CopyInput>;

export const copyOperation = defineOperation({
  name: 'copy',
  args: ['folder'],
  input: CopyInput,
  output: FolderView,
  bulk: true,
  run: (context, input, folder) => copyFolder(context, folder, input),
  outcomeOf: (outcome) => outcome,
});

interface CopyState extends TaskState {
  copyId: string;
  dim: string;
  /** Folders that were created after this journal position are not copied. Missing in a checkpoint of format 1. */
  startSeq?: number;
  /** Each note is the id of that folder's copy. */
  stack: Frame<string>[];
}

/** Copies a subtree with all its variants and associations. External ids stay with the originals. */
export async function copyFolder(
  context: WriteContext,
  source: Lineage,
  input: CopyInput,
): Promise<Outcome<FolderView>> {
  const { reader: tx, point } = context;
  requireRightEverywhere(context, 'read', source);
  const parent = await requireParent(context, input.parent);
  requireRightEverywhere(context, 'create', parent);
  const parentId = parent?.folder.id ?? null;
  let top: Folder = { ...source.folder, parentId };
  requireNothingHidden(tx.schema, source, below(parent, top));
  await withinDepth(tx, top, parent);

  const links = await tx.associationsOf([top]);
  if (input.title !== undefined) {
    const read = variantAt(top, point);
    if (read) links.push(...links.filter(({ key }) => key === read.key).map((link) => ({ ...link, key: point.key })));
    top = await underNewTitle(context, below(parent, top), input.title);
  }
  const name = input.name ?? (await freeName(tx, parentId, input.title ? nameFrom(input.title) : top.name));
  const startSeq = tx.seq;
  const copyId = await addCopy(tx, { ...top, name }, links, {});
  const { id } = source.folder;
  return startTask(tx, copyTask, {
    folderId: id,
    done: 1,
    copyId,
    startSeq,
    dim: point.label,
    stack: [{ id, note: copyId }],
  });
}

export const copyTask: Task<CopyState, FolderView> = {
  kind: 'copy',
  async step(tx, state) {
    const links = new Map<string, Association[]>();
    const traversal = new Traversal(tx, state.stack, async (children) => {
      const [few = []] = runsByAssociations(children);
      for (const { id } of few) links.set(id, []);
      for (const link of await tx.associationsOf(few)) links.get(link.folderId)?.push(link);
    });
    for (const hasRoom = startStep(tx, () => state.done); hasRoom(); ) {
      const visit = await traversal.next();
      if (!visit) {
        const copy = await tx.lineage(state.copyId);
        if (!copy) throw folderNotFound(state.copyId);
        return viewAfterWrite(writeContextAt(tx, tx.schema.space.point(state.dim)), copy);
      }
      const { folder } = visit.lineage;
      // The subtree may be the target of this or another copy. Copying those copies too would never end.
      const isNew = folder.id === state.copyId || (folder.createdSeq ?? 0) > (state.startSeq ?? Infinity);
      if (visit.kind === 'end' || isNew) continue;
      const name = await freeName(tx, visit.note, folder.name);
      const copy = { ...folder, parentId: visit.note, name };
      traversal.open(
        folder.id,
        await addCopy(tx, copy, links.get(folder.id) ?? (await tx.associationsOf([folder])), { tolerate: () => true }),
      );
      state.done++;
    }
    return undefined;
  },
};

async function addCopy(tx: Transaction, original: Folder, links: Association[], options: SaveOptions): Promise<string> {
  const { parentId, name, type, shared } = original;
  const variants = original.variants.map((variant) => copiedTo(variant, variant));
  const { folder } = await addFolder(tx, newFolder(tx, { parentId, name, type, shared, variants }), options);
  await addAssociations(
    tx,
    folder.id,
    links.filter(({ key }) => key === null || ownVariant(folder, key)),
  );
  return folder.id;
}

/** Gives a copy its new title: at the request's point, and in each variant whose title a sibling has. */
async function underNewTitle(context: WriteContext, lineage: Lineage, title: string): Promise<Folder> {
  const folder = withVariant(lineage.folder, variantToWrite(context, lineage, { title }));
  if (!context.reader.schema.settings.uniqueTitles) return folder;
  const clashes = await equalTitles(context.reader, { ...folder, id: '' });
  const taken = new Set(clashes.map(({ point }) => variantAt(folder, point)));
  return {
    ...folder,
    variants: folder.variants.map((variant) => (taken.has(variant) ? retitled(variant, title) : variant)),
  };
}
