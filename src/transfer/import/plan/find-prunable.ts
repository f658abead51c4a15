import { type ReadContext, requireRightEverywhere } from '../../../tree/folders/locate.ts';
import { below, type Lineage } from '../../../tree/model/lineage.ts';
import { requireUnguarded } from '../../../tree/rules/place-rules.ts';
import { childPages, preorder } from '../../preorder.ts';
import type { TextIndex } from '../../storage/text-index.ts';
import { type Run, rowBatches } from '../staging/import-context.ts';
import { NONE } from '../staging/staging-table.ts';
import type { Tally } from './import-summary.ts';
import { isKnown } from './rights.ts';

/** Collects the ids of the folders that `--prune` trashes: children of imported folders that no file has. */
export async function findStrays(run: Run, strays: TextIndex, tally: Tally): Promise<void> {
  const { sketch, findings, caller, point } = run;
  const keep = ({ folder }: Lineage): boolean => sketch.rowOf(folder.id) === NONE;
  for await (const rows of rowBatches(sketch, (row) => !sketch.is(row, 'anchor') && !!sketch.folderId(row))) {
    await run.tree.read(async (reader) => {
      const scope: ReadContext = { reader, caller, point };
      const isAllowed = (owner: Lineage, check: () => void): boolean => {
        try {
          check();
          return true;
        } catch (error) {
          findings.refusal(sketch.spot(sketch.rowOf(owner.folder.id)), error);
          return false;
        }
      };
      const parents = new Map<string | null, Lineage>();
      for (const lineage of await Promise.all(rows.map((row) => reader.lineage(sketch.folderId(row) ?? '')))) {
        // Asked whether or not there is a stray, or the refusal would tell of folders that the caller cannot see.
        if (!lineage || !isAllowed(lineage, () => requireRightEverywhere(scope, 'delete', lineage))) continue;
        if (lineage.folder.height > 0) parents.set(lineage.folder.id, lineage);
      }
      for await (const page of childPages(reader, [...parents.keys()])) {
        for (const stray of page.map((child) => below(parents.get(child.parentId) ?? null, child)).filter(keep)) {
          if (!isAllowed(stray.parent ?? stray, () => requireUnguarded(scope, stray))) continue;
          let size = 0;
          for await (const batch of preorder(reader, [stray], { keep })) size += batch.length;
          strays.add(stray.folder.id);
          tally.remove(isKnown(scope, stray) ? stray : undefined, size);
        }
      }
    });
    run.report('checking', rows.at(-1) ?? 0, sketch.size);
  }
}
