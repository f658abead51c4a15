import { prefetchSiblings } from '../../../tree/rules/sibling-rules.ts';
import { deleteFolder } from '../../../tree/trash/delete-folder.ts';
import type { TextIndex } from '../../storage/text-index.ts';
import { batchesOf, type Run } from '../staging/import-context.ts';
import { writeBatch } from './write-batch.ts';

/** A folder that has been moved out of the imported ones since the plan is spared. */
export async function trashStrays(run: Run, strays: TextIndex, onDone: (count: number) => void): Promise<void> {
  for await (const ids of batchesOf(strays.size, (number) => strays.text(number))) {
    await writeBatch(run, async (edit) => {
      const found = await Promise.all(ids.map((id) => edit.reader.lineage(id)));
      const lineages = found
        .filter((lineage) => !!lineage)
        .filter(({ folder }) => run.sketch.owns(folder.parentId ?? ''));
      await Promise.all(lineages.map(({ folder }) => prefetchSiblings(edit.reader, folder)));
      for (const lineage of lineages) await deleteFolder(edit, lineage, true);
    });
    onDone(ids.length);
  }
}
