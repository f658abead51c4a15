import { type Lineage, pathOf } from '../../../tree/model/lineage.ts';
import type { Spot } from '../diagnostics.ts';
import { type Run, rowBatches } from '../staging/import-context.ts';
import { NONE, type Sketch } from '../staging/staging-table.ts';

/**
 * Hangs the rows without a parent into the stored tree, with their stored ancestors as anchors. The sketch then
 * reaches up to real roots, so that every later check sees a whole lineage.
 */
export async function placeTops(run: Run, under: Lineage | null): Promise<void> {
  const { sketch, options, findings } = run;
  const count = sketch.size;
  const isTop = (row: number): boolean => sketch.parents.get(row) === NONE && !sketch.is(row, 'anchor');
  let tops = 0;
  for (let row = 0; row < count; row++) if (isTop(row)) tops += 1;

  // A file with one top is a subtree, which may have been put anywhere.
  const stays = (row: number): boolean =>
    sketch.is(row, 'anchor') ||
    (isTop(row) && options.under === undefined && (tops === 1 || sketch.is(row, 'unplaced')) && !!sketch.folderId(row));
  for await (const rows of rowBatches(sketch, stays)) {
    const stored = await run.tree.read((reader) =>
      Promise.all(rows.map((row) => reader.lineage(sketch.folderId(row) ?? ''))),
    );
    for (const [at, row] of rows.entries()) {
      const lineage = stored[at];
      if (!lineage?.parent) continue;
      if (isTop(row) && !sketch.is(row, 'unplaced')) {
        findings.warn(sketch.spot(row), 'The top folder stays where it is; --under / makes it a root', pathOf(lineage));
      }
      sketch.parents.set(row, rowFor(sketch, lineage.parent, sketch.spot(row)));
    }
    run.report('checking', 0, count);
  }
  for (let row = 0; row < count; row++) {
    const parent = sketch.parents.get(row);
    const id = parent !== NONE && sketch.is(parent, 'anchor') ? sketch.folderId(parent) : undefined;
    // An anchor may turn out to be a row, named by another of its ids.
    if (id) sketch.parents.set(row, sketch.rowOf(id));
    else if (under && isTop(row)) sketch.parents.set(row, rowFor(sketch, under, { ...sketch.spot(row), line: 0 }));
  }
}

function rowFor(sketch: Sketch, { folder, parent }: Lineage, spot: Spot): number {
  const known = sketch.rowOf(folder.id);
  if (known !== NONE) return known;
  const row = sketch.put(spot, { id: folder.id, variants: [] });
  sketch.mark(row, 'anchor');
  sketch.match(row, folder.id);
  if (parent) sketch.parents.set(row, rowFor(sketch, parent, spot));
  return row;
}
