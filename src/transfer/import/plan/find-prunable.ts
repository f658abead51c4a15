import type { ReadContext } from '../../../tree/db/reader.ts';
import { below, type Lineage } from '../../../tree/model/lineage.ts';
import { requireRightEverywhere, requireUnguarded } from '../../../tree/permissions/rights.ts';
import { preorder } from '../../../tree/traversal/preorder.ts';
import { childPages } from '../../../tree/traversal/walk.ts';
import type { TextIndex } from '../../storage/text-index.ts';
import { type ImportContext, rowBatches } from '../staging/import-context.ts';
import { NONE } from '../staging/staging-table.ts';
import type { ImportSummary } from './import-summary.ts';
import { isKnown } from './rights.ts';

/** Collects the ids of the folders that `--prune` trashes: children of imported folders that no file has. */
export async function findPrunable(context: ImportContext, prunable: TextIndex, summary: ImportSummary): Promise<void> {
  const { staging, diagnostics, caller, point } = context;
  const keep = ({ folder }: Lineage): boolean => staging.rowOf(folder.id) === NONE;
  for await (const rows of rowBatches(staging, (row) => !staging.is(row, 'anchor') && !!staging.folderId(row))) {
    await context.tree.read(async (reader) => {
      const scope: ReadContext = { reader, caller, point };
      const isAllowed = (owner: Lineage, check: () => void): boolean => {
        try {
          check();
          return true;
        } catch (error) {
          diagnostics.refusal(staging.location(staging.rowOf(owner.folder.id)), error);
          return false;
        }
      };
      const parents = new Map<string | null, Lineage>();
      for (const lineage of await Promise.all(rows.map((row) => reader.lineage(staging.folderId(row) ?? '')))) {
        // Checked even if nothing is pruned, or a refusal would reveal folders that the caller cannot see.
        if (!lineage || !isAllowed(lineage, () => requireRightEverywhere(scope, 'delete', lineage))) continue;
        if (lineage.folder.height > 0) parents.set(lineage.folder.id, lineage);
      }
      for await (const page of childPages(reader.snapshot, { parentIds: [...parents.keys()] })) {
        for (const unlisted of page.map((child) => below(parents.get(child.parentId) ?? null, child)).filter(keep)) {
          if (!isAllowed(unlisted.parent ?? unlisted, () => requireUnguarded(scope, unlisted))) continue;
          let size = 0;
          for await (const batch of preorder(reader, [unlisted], { keep })) size += batch.length;
          prunable.add(unlisted.folder.id);
          summary.remove(isKnown(scope, unlisted) ? unlisted : undefined, size);
        }
      }
    });
    context.report('checking', rows.at(-1) ?? 0, staging.size);
  }
}
