import type { Point } from '../../dimensions/space.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import { findFolder } from '../folders/locate.ts';
import { below, isWithin, type Lineage, variantAt, visiblePoints } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { may } from '../permissions/caller.ts';
import { hiddenPoints, parentNotInDimension } from '../rules/place-rules.ts';
import { walkBelow } from '../traversal/walk.ts';
import { type FolderEntry, findEntry, lastPlaceOf } from './trash.ts';

/** What a walk through a trashed subtree found before the write lock was taken. */
export interface RestoreSurvey {
  readonly seq: number;
  /** The conditions under which it was made; see `premisesOf`. */
  readonly premises: string;
  /** The folders that would be hidden, or whose ids live folders have taken. */
  readonly suspects: readonly string[];
}

/** Walks the subtree of a trash entry without the lock. `undefined` when there is nothing to walk, or a refusal ahead. */
export async function surveyRestore(
  { reader, caller, point }: ReadContext,
  trashId: string,
  input: { parent?: string | null; title?: string },
): Promise<RestoreSurvey | undefined> {
  const entry = await findEntry(reader, trashId);
  if (entry?.kind !== 'folder') return undefined;
  const place = await lastPlaceOf(reader, entry.folderId);
  if (!place?.folder.height || !may(caller, 'restore', place, point)) return undefined;
  const ref = input.parent === undefined ? entry.parentId : input.parent;
  const parent = ref === null || ref === '/' ? null : await findFolder(reader, ref);
  if (parent === undefined) return undefined;

  const { folder } = place;
  const gained =
    input.title !== undefined && !variantAt(folder, point)
      ? [{ key: point.key, title: '', slug: '', properties: {} }]
      : [];
  const top = below(parent, { ...folder, variants: [...folder.variants, ...gained] });
  const suspects: string[] = [];
  for await (const batch of walkBelow(reader, [top])) {
    const visits = batch.map(async (lineage) => {
      if (hiddenAt(reader, lineage, top).length > 0 || (await takenIds(reader, lineage.folder)).length > 0)
        suspects.push(lineage.folder.id);
    });
    await Promise.all(visits);
  }
  return { seq: reader.head.seq, premises: premisesOf(reader, entry, top), suspects };
}

/** Refuses a place that hides part of the subtree, and finds the ids that live folders have taken meanwhile. */
export async function inspectSubtree(
  tx: Transaction,
  entry: FolderEntry,
  top: Lineage,
  survey?: RestoreSurvey,
): Promise<{ released: Folder[]; reused: string[] }> {
  const released: Folder[] = [];
  const reused: string[] = [];
  const visit = async (lineage: Lineage): Promise<void> => {
    const { folder } = lineage;
    const hidden = hiddenAt(tx, lineage, top);
    if (hidden.length > 0) throw parentNotInDimension(top.parent, hidden);
    const taken = await takenIds(tx, folder);
    if (taken.length === 0) return;
    reused.push(...taken);
    released.push({
      ...folder,
      externalId: taken.includes(folder.externalId ?? '') ? null : folder.externalId,
      variants: folder.variants.map(({ identifier, ...rest }) =>
        identifier && !taken.includes(identifier) ? { ...rest, identifier } : rest,
      ),
    });
  };
  await visit(top);
  const suspects = survey?.premises === premisesOf(tx, entry, top) ? await suspectsNow(tx, survey) : undefined;
  const batches = suspects ? lineagesBelow(tx, top, suspects) : walkBelow(tx, [top]);
  for await (const batch of batches) await Promise.all(batch.map(visit));
  return { released, reused };
}

/** A survey holds for one deletion, under the same settings, with the top visible at the same points. */
function premisesOf({ schema }: Reader, entry: FolderEntry, top: Lineage): string {
  return JSON.stringify([
    entry.order,
    schema.settings.dimensions,
    visiblePoints(top, schema.space).map(({ key }) => key),
  ]);
}

/** Adds the folders whose ids were taken since the survey. `undefined` when the journal cannot tell which those are. */
async function suspectsNow(tx: Transaction, { seq, suspects }: RestoreSurvey): Promise<string[] | undefined> {
  if (seq < tx.head.trimmedSeq) return undefined;
  // A restore brings back the ids of a whole subtree with one journal entry.
  for await (const changes of tx.changesAfter(seq))
    if (changes.some(({ kind }) => kind === 'restored')) return undefined;
  const all = new Set(suspects);
  for await (const ids of tx.folderIdsChangedAfter(seq)) {
    const rivals = await Promise.all(ids.map(async (id) => tx.sharingIds(await tx.folder(id))));
    for (const { id } of rivals.flat()) all.add(id);
  }
  return [...all];
}

/** The lineages, as they will be once `top` is restored, of those folders among `ids` that lie below it. */
async function* lineagesBelow(reader: Reader, top: Lineage, ids: string[]): AsyncGenerator<Lineage[]> {
  const grafted = ({ parent, folder }: Lineage): Lineage => (parent ? below(grafted(parent), folder) : top);
  for await (const run of reader.idRuns(ids)) {
    const found = await Promise.all(run.map((id) => reader.ancestry(id)));
    yield found.flatMap((lineage) => (lineage && isWithin(lineage.parent, top.folder.id) ? [grafted(lineage)] : []));
  }
}

/** The points at which the new place of `top` would hide this folder or one of its variants. */
function hiddenAt({ schema }: Reader, lineage: Lineage, top: Lineage): Point[] {
  const hidden = hiddenPoints(schema, lineage);
  if (hidden.length > 0 || visiblePoints(lineage, schema.space).length > 0) return hidden;
  return visiblePoints(withoutAbove(lineage, top), schema.space);
}

/** The folder's external id and identifiers, as far as live folders have them. */
async function takenIds(reader: Reader, { externalId, variants }: Folder): Promise<string[]> {
  const taken = externalId !== null && (await reader.byExternalId(externalId)) ? [externalId] : [];
  for (const { identifier } of variants)
    if (identifier && (await reader.byIdentifier(identifier))) taken.push(identifier);
  return taken;
}

/** The lineage as if `top` were a root. */
function withoutAbove(lineage: Lineage, top: Lineage): Lineage {
  return below(lineage.parent && lineage !== top ? withoutAbove(lineage.parent, top) : null, lineage.folder);
}
