import { FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { comparableTitle } from '../../text/equal-titles.ts';
import { addAssociations, byPosition, removeAssociations } from '../associations/associations.ts';
import { rerank } from '../associations/set-folders.ts';
import type { Transaction } from '../db/transaction.ts';
import { ownVariant, pathOf } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { may } from '../permissions/caller.ts';
import { changedFields } from '../rules/folder-changes.ts';
import { lastPosition } from '../rules/positions.ts';
import { withReferences } from '../rules/references.ts';
import { revised, saveFolder } from '../rules/save-folder.ts';
import { equalTitles, freeName } from '../rules/sibling-rules.ts';
import { STEP_ASSOCIATIONS } from '../tasks/task.ts';
import { retitled } from '../variants/variants.ts';

/** The child of the target that a folder merges into: the folder whose title equals its own at the most points. */
export async function twinBelow(
  tx: Transaction,
  parentId: string,
  child: Folder,
  excluded: string[],
): Promise<Folder | undefined> {
  if (child.kind) return undefined;
  const twins = (await equalTitles(tx, { ...child, parentId }))
    .map(({ sibling }) => sibling)
    .filter(({ id, kind }) => !kind && !excluded.includes(id));
  const pointsOf = ({ id }: Folder): number => twins.filter((twin) => twin.id === id).length;
  const [best, second] = [...new Map(twins.map((twin) => [twin.id, twin])).values()].sort(
    (a, b) => pointsOf(b) - pointsOf(a),
  );
  if (!best || !second || pointsOf(best) > pointsOf(second)) return best;
  const paths = await Promise.all(
    [child, best, second].map(async (folder) => pathOf((await tx.lineage(folder)) ?? null)),
  );
  const message = `${paths[0]} has the title of both ${paths[1]} and ${paths[2]}. Merge it into one of them first.`;
  throw new FoldexError('ambiguous_title_path', message);
}

/** Makes a node the target's last child. Its old addresses below the source hold below the target too. */
export async function moveChild(tx: Transaction, child: Folder, parentId: string): Promise<void> {
  const name = await freeName(tx, parentId, child.name);
  const inherited = child.formerAddresses
    .filter((address) => address.parentId === child.parentId)
    .map((address) => ({ ...address, parentId }));
  const formerAddresses = [...child.formerAddresses, ...inherited];
  const moved = { ...child, parentId, name, position: lastPosition(tx), formerAddresses };
  await saveFolder(tx, child.kind === 'file' ? await withFreeTitles(tx, moved) : moved, { tolerate: () => true });
}

/** A file whose name is taken becomes `name (2).ext`. */
async function withFreeTitles(tx: Transaction, file: Folder): Promise<Folder> {
  let renamed = file;
  for (let number = 2; ; number++) {
    const taken = (await equalTitles(tx, renamed)).map(({ title }) => comparableTitle(title));
    if (taken.length === 0) return renamed;
    const variants = renamed.variants.map((variant) => {
      if (!taken.includes(comparableTitle(variant.title))) return variant;
      const [, stem = '', extension] =
        /^(.+?)((?:\.\w{1,8})?)$/s.exec(ownVariant(file, variant.key)?.title ?? '') ?? [];
      return retitled(variant, `${[...stem].slice(0, LIMITS.titleLength - 20).join('')} (${number})${extension}`);
    });
    renamed = { ...renamed, variants };
  }
}

/** Moves the source's next associations behind the target's own, and resolves to their number. */
export async function handOverAssociations(tx: Transaction, source: Folder, targetId: string): Promise<number> {
  const links = (await tx.associationsOf([source])).sort(byPosition).slice(0, STEP_ASSOCIATIONS / 2);
  await removeAssociations(tx, source.id, links);
  // A ref that has both folders keeps the better of its two places, so that it does not lose its primary folder.
  const ranks = new Map(links.map(({ ref, rank }) => [ref, rank]));
  for (const own of await tx.associations({ folderIds: [targetId], refs: [...ranks.keys()] })) {
    const rank = ranks.get(own.ref);
    if (rank !== undefined && rank < (own.rank ?? Infinity)) rerank(tx, own, rank);
  }
  await addAssociations(
    tx,
    targetId,
    links.map(({ position: _, ...link }) => link),
  );
  return links.length;
}

/**
 * Points these nodes' references from the source to the target, in the trash too. It needs no right on them: they
 * would otherwise dangle. `readable` counts those that the caller may know of.
 */
export async function redirectReferences(
  tx: Transaction,
  ids: string[],
  { sourceId, targetId }: { sourceId: string; targetId: string },
  hasRoom: () => boolean,
): Promise<{ redirected: number; readable: number; bystanders: number }> {
  const counts = { redirected: 0, readable: 0, bystanders: 0 };
  for await (const run of tx.idRuns(ids)) {
    for (const id of run) {
      if (!hasRoom()) return counts;
      const before = (await tx.folder(id)) as Folder;
      const after = withReferences(tx.schema, before, new Map([[sourceId, targetId]]));
      const fields = changedFields(before, after);
      if (fields.length === 0) {
        counts.bystanders++;
        continue;
      }
      tx.put(before, revised(tx, before, after));
      tx.log('updated', id, fields);
      counts.redirected++;
      const lineage = await tx.lineage(id);
      if (lineage && may(tx.caller, 'read', lineage, tx.schema.space.neutral)) counts.readable++;
    }
  }
  return counts;
}
