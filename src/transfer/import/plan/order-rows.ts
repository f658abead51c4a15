import { NumberList } from '../../storage/number-list.ts';
import type { ImportContext } from '../staging/import-context.ts';
import { NONE } from '../staging/staging-table.ts';

/** The rows depth first: each after its parent, and siblings as the file has them. */
export interface RowOrder {
  readonly rows: NumberList;
  /** By row; 0 for a root. */
  readonly depths: NumberList;
  readonly firstChildren: NumberList;
  readonly nextSiblings: NumberList;
  /** By row: the set of the points at which a row below it has a title. */
  readonly needed: NumberList;
}

/** Rows in a cycle, or below one, are left out, and each cycle is a fault. */
export function orderRows(context: ImportContext): RowOrder {
  const { parents, size, keySets, titled, positions } = context.staging;
  const [rows, depths, firstChildren, nextSiblings] = [
    new NumberList(),
    new NumberList(),
    new NumberList(),
    new NumberList(),
  ];
  let firstRoot = NONE;
  const sorted = context.options.order && positions.length > 0 ? byPosition(size, positions) : undefined;
  for (let at = size - 1; at >= 0; at--) {
    const row = sorted?.[at] ?? at;
    const parent = parents.get(row);
    nextSiblings.set(row, parent === NONE ? firstRoot : firstChildren.get(parent));
    if (parent === NONE) firstRoot = row;
    else firstChildren.set(parent, row);
  }
  for (let row = firstRoot; row !== NONE; ) {
    rows.push(row);
    depths.set(row, depths.get(parents.get(row)) + 1);
    let next = firstChildren.get(row);
    for (; next === NONE && row !== NONE; row = parents.get(row)) next = nextSiblings.get(row);
    row = next;
  }
  if (rows.length < size) reportCycles(context, depths);

  const needed = new NumberList(0);
  for (let at = rows.length - 1; at >= 0; at--) {
    const row = rows.get(at);
    const parent = parents.get(row);
    if (parent !== NONE)
      needed.set(parent, keySets.union(needed.get(parent), keySets.union(needed.get(row), titled.get(row))));
  }
  return { rows, depths, firstChildren, nextSiblings, needed };
}

function byPosition(size: number, positions: NumberList): Int32Array {
  // Two rows without a position compare as NaN, and keep their order.
  return Int32Array.from({ length: size }, (_, row) => row).sort(
    (a, b) => positions.get(a) - positions.get(b) || a - b,
  );
}

function reportCycles({ staging, diagnostics }: ImportContext, depths: NumberList): void {
  const reachedFrom = new NumberList(NONE);
  for (let start = 0; start < staging.size; start++) {
    if (depths.get(start) >= 0) continue;
    let row = start;
    for (; reachedFrom.get(row) === NONE; row = staging.parents.get(row)) reachedFrom.set(row, start);
    if (reachedFrom.get(row) !== start) continue;
    const ring = [row];
    for (let next = staging.parents.get(row); next !== row; next = staging.parents.get(next)) ring.push(next);
    const own = ring.filter((member) => !staging.is(member, 'anchor'));
    const lines = own.slice(0, 10).map((member) => diagnostics.where(staging.location(member)));
    const way = ring.length === 1 ? 'The row is its own parent' : `The parents form a cycle (${lines.join(', ')})`;
    const stored = own.length < ring.length ? ' with folders of the tree' : '';
    diagnostics.fault(
      staging.location(own[0] ?? row),
      `${way}${stored}. Correct a parent, or leave it empty for a top folder.`,
    );
  }
}
