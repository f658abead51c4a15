import { z } from 'zod';
import { newId } from '../../common/ids.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import { nameFrom } from '../../text/names.ts';
import { addAssociations, runsByAssociations } from '../associations/associations.ts';
import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import { below, type Lineage, ownVariant, variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import { FolderRef, Name, Title } from '../model/requests.ts';
import { FolderView, type Outcome } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { isNarrowed, may } from '../permissions/caller.ts';
import { requireRightEverywhere } from '../permissions/rights.ts';
import { requireNothingHidden, withinDepth } from '../rules/place-rules.ts';
import { addFolder, newFolder, type SaveOptions } from '../rules/save-folder.ts';
import { equalTitles, freeName } from '../rules/sibling-rules.ts';
import { STEP_ASSOCIATIONS, startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';
import { copiedTo, retitled, variantToWrite, withVariant } from '../variants/variants.ts';
import { folderNotFound, requireParent } from './locate.ts';
import { type CopyPlan, copyIdOf, relinked } from './relink.ts';
import { viewAfterWrite } from './views.ts';

export const CopyInput = z.strictObject({
  parent: FolderRef.nullable(),
  name: Name.optional(),
  title: Title.optional(),
  relink: z.boolean().optional().describe('Points the references and shortcuts within the subtree at their copies.'),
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

interface PendingLinks {
  from: string;
  to: string;
  /** The last ref that has been copied. */
  after?: string;
  inheritance?: Inheritance;
}

/** A new variant of the copy, and the variant whose associations it takes over. */
type Inheritance = [from: VariantKey, to: VariantKey];

interface CopyState extends TaskState, CopyPlan {
  dim: string;
  /** The associations that the latest copy still lacks. */
  pending?: PendingLinks;
  /** Each note is the id of that folder's copy. */
  stack: Frame<string>[];
}

/** Copies a subtree with all its variants, schedules and associations. External ids stay with the originals. */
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

  const read = input.title === undefined ? undefined : variantAt(top, point);
  const inheritance: Inheritance | undefined = read && [read.key, point.key];
  const isPaged = hasManyLinks(tx, top);
  const links = isPaged ? [] : withInherited(await tx.associationsOf([top]), inheritance);
  if (input.title !== undefined) top = await underNewTitle(context, below(parent, top), input.title);
  const name = input.name ?? (await freeName(tx, parentId, input.title ? nameFrom(input.title) : top.name));
  const startSeq = tx.seq;
  const { id } = source.folder;
  const copyId = newId();
  const plan = { folderId: id, copyId, startSeq, relink: input.relink };
  await addCopy(tx, plan, { ...top, name }, links, {});
  return startTask(tx, copyTask, {
    ...plan,
    done: 1,
    pending: isPaged ? { from: id, to: copyId, inheritance } : undefined,
    dim: point.label,
    stack: [{ id, note: copyId }],
  });
}

export const copyTask: Task<CopyState, FolderView> = {
  kind: 'copy',
  async step(tx, state) {
    // Pages of associations come from the snapshot, so they start in the transaction after the request's.
    if (state.pending && !tx.budget) state.pending = await copyLinkPage(tx, state.pending);
    if (state.pending) return undefined;
    const links = new Map<string, Association[]>();
    const traversal = new Traversal(tx, state.stack, async (children) => {
      const [few = []] = runsByAssociations(children.filter((child) => !hasManyLinks(tx, child)));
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
      if (folder.kind && isNarrowed(tx.caller, 'read') && !mayReadWhole(tx, visit.lineage)) continue;
      const name = await freeName(tx, visit.note, folder.name);
      const copy = { ...folder, parentId: visit.note, name };
      const isPaged = hasManyLinks(tx, folder);
      const own = isPaged ? [] : (links.get(folder.id) ?? (await tx.associationsOf([folder])));
      const copyId = await addCopy(tx, state, copy, own, { tolerate: () => true });
      traversal.open(folder.id, copyId);
      state.done++;
      if (!isPaged) continue;
      state.pending = { from: folder.id, to: copyId };
      break;
    }
    return undefined;
  },
};

/** A copy leaves out the items that a narrowed grant hides. */
function mayReadWhole({ caller, schema }: Transaction, lineage: Lineage): boolean {
  return schema.space.points.every((point) => may(caller, 'read', lineage, point));
}

/** Whether a folder's associations are copied in steps of their own. A batch has no further steps. */
function hasManyLinks(tx: Transaction, { associationCount }: Folder): boolean {
  return associationCount > STEP_ASSOCIATIONS && !tx.budget?.isBatch;
}

/** A copy keeps the order of its refs, but is not their primary folder. */
function unranked({ rank: _, ...link }: Association): Association {
  return link;
}

function withInherited(links: Association[], inheritance: Inheritance | undefined): Association[] {
  if (!inheritance) return links;
  const [from, to] = inheritance;
  return [...links, ...links.filter(({ key }) => key === from).map((link) => ({ ...link, key: to }))];
}

/** Copies one step's associations, and returns what is left. */
async function copyLinkPage(tx: Transaction, pending: PendingLinks): Promise<PendingLinks | undefined> {
  const copy = await tx.folder(pending.to);
  if (!copy) return undefined;
  const after = pending.after === undefined ? undefined : { folderId: pending.from, ref: pending.after };
  const page = await tx.snapshot.associations({ folderIds: [pending.from], after, limit: STEP_ASSOCIATIONS });
  // The limit may fall among the associations of one ref, so a full page leaves its last ref to the next one.
  const unfinished = page[STEP_ASSOCIATIONS - 1]?.ref;
  const links = page.filter(({ ref }) => ref !== unfinished);
  await addAssociations(
    tx,
    copy.id,
    withInherited(links, pending.inheritance)
      .filter(({ key }) => key === null || ownVariant(copy, key))
      .map(unranked),
  );
  return unfinished === undefined ? undefined : { ...pending, after: links.at(-1)?.ref };
}

async function addCopy(
  tx: Transaction,
  plan: CopyPlan,
  source: Folder,
  links: Association[],
  options: SaveOptions,
): Promise<string> {
  const original = plan.relink ? await relinked(tx, plan, source) : source;
  const id = copyIdOf(plan, source.id);
  const schedules = original.schedules?.map((schedule) => ({ ...schedule, announcedAt: tx.now }));
  const { parentId, name, type, kind, shared } = original;
  const variants = original.variants.map((variant) => copiedTo(variant, variant));
  const { folder } = await addFolder(
    tx,
    newFolder(tx, {
      id,
      ...(schedules && { schedules }),
      parentId,
      name,
      type,
      ...(kind && { kind }),
      shared,
      variants,
    }),
    options,
  );
  await addAssociations(
    tx,
    folder.id,
    links.filter(({ key }) => key === null || ownVariant(folder, key)).map(unranked),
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
