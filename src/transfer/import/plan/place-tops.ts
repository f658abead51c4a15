import { isWithin, type Lineage, pathOf } from '../../../tree/model/lineage.ts';
import type { SourceLocation } from '../diagnostics.ts';
import { importsRecords } from '../records/record-table.ts';
import { type ImportContext, rowBatches } from '../staging/import-context.ts';
import { NONE, type StagingTable } from '../staging/staging-table.ts';

/**
 * Hangs the rows without a parent into the stored tree, with their stored ancestors as anchors. The staging table
 * then reaches up to real roots, so that every later check sees a whole lineage.
 */
export async function placeTops(context: ImportContext, under: Lineage | null): Promise<void> {
  const { staging, options, diagnostics } = context;
  const count = staging.size;
  const isTop = (row: number): boolean => staging.parents.get(row) === NONE && !staging.is(row, 'anchor');
  let tops = 0;
  for (let row = 0; row < count; row++) if (isTop(row)) tops += 1;

  // A file with one top is a subtree, which may have been put anywhere.
  // A record may have been put anywhere below its home.
  const home = importsRecords(context) ? under?.folder.id : undefined;
  const stays = (row: number): boolean =>
    staging.is(row, 'anchor') ||
    (isTop(row) &&
      (options.under === undefined || home !== undefined) &&
      (tops === 1 || staging.is(row, 'unplaced')) &&
      !!staging.folderId(row));
  for await (const rows of rowBatches(staging, stays)) {
    const stored = await context.tree.read((reader) =>
      Promise.all(rows.map((row) => reader.lineage(staging.folderId(row) ?? ''))),
    );
    for (const [at, row] of rows.entries()) {
      const lineage = stored[at];
      if (!lineage?.parent || (home && isTop(row) && !isWithin(lineage, home))) continue;
      if (isTop(row) && !staging.is(row, 'unplaced')) {
        diagnostics.warn(
          staging.location(row),
          'The top folder stays where it is; --under / makes it a root',
          pathOf(lineage),
        );
      }
      staging.parents.set(row, rowFor(staging, lineage.parent, staging.location(row)));
    }
    context.report('checking', 0, count);
  }
  for (let row = 0; row < count; row++) {
    const parent = staging.parents.get(row);
    const id = parent !== NONE && staging.is(parent, 'anchor') ? staging.folderId(parent) : undefined;
    // An anchor may turn out to be a row, named by another of its ids.
    if (id) staging.parents.set(row, staging.rowOf(id));
    else if (under && isTop(row))
      staging.parents.set(row, rowFor(staging, under, { ...staging.location(row), line: 0 }));
  }
}

function rowFor(staging: StagingTable, { folder, parent }: Lineage, location: SourceLocation): number {
  const known = staging.rowOf(folder.id);
  if (known !== NONE) return known;
  const row = staging.put(location, { id: folder.id, variants: [] });
  staging.mark(row, 'anchor');
  staging.match(row, folder.id);
  if (parent) staging.parents.set(row, rowFor(staging, parent, location));
  return row;
}
