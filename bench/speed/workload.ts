import { type Dataset, lineOf, type Row, sample } from './dataset.ts';

/** How many writes are followed to their search hit. */
export const WRITES_TO_HIT = 1100;

/** Folders at depth 5 from all over the tree: more of them than a run of requests asks for. */
export function leavesOf({ rows }: Dataset): Row[] {
  const leaves = rows.filter((row) => lineOf(row).length === 5);
  return sample(leaves, Math.min(leaves.length, 100_000));
}

/** In equal parts: a title, its first half, and the parent's title before it. */
export function queriesOf({ rows }: Dataset): { q: string; row: Row }[] {
  return sample(rows, 330).map((row, index) => {
    const { title, parent } = row;
    const forms = [title, title.slice(0, Math.max(2, title.length >> 1)), `${parent?.title ?? ''} ${title}`];
    return { q: forms[index % 3] ?? title, row };
  });
}
