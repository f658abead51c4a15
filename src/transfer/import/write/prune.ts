import { prefetchSiblings } from '../../../tree/rules/sibling-rules.ts';
import { deleteFolder } from '../../../tree/trash/delete-folder.ts';
import type { TextIndex } from '../../storage/text-index.ts';
import { batchesOf, type ImportContext } from '../staging/import-context.ts';
import { writeBatch } from './write-batch.ts';

/** Trashes the prunable folders, except those that were moved out of the imported ones since the plan. */
export async function prune(
  context: ImportContext,
  prunable: TextIndex,
  onDone: (count: number) => void,
): Promise<void> {
  for await (const ids of batchesOf(prunable.size, (number) => prunable.text(number))) {
    await writeBatch(context, async (edit) => {
      const found = await Promise.all(ids.map((id) => edit.reader.lineage(id)));
      const lineages = found
        .filter((lineage) => !!lineage)
        .filter(({ folder }) => context.staging.owns(folder.parentId ?? ''));
      await Promise.all(lineages.map(({ folder }) => prefetchSiblings(edit.reader, folder)));
      for (const lineage of lineages) await deleteFolder(edit, lineage, true);
    });
    onDone(ids.length);
  }
}
