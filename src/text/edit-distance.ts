/** Whether `edits` insertions, deletions, replacements and swaps of neighbours can turn `a` into `b`. */
export function isWithinEdits(a: string, b: string, edits: number): boolean {
  const [left, right] = [[...a], [...b]];
  const from = (i: number, j: number, budget: number): boolean => {
    if (Math.abs(left.length - i - (right.length - j)) > budget) return false;
    if (i >= left.length || j >= right.length) return true;
    if (left[i] === right[j]) return from(i + 1, j + 1, budget);
    if (budget === 0) return false;
    const isSwap = left[i] === right[j + 1] && left[i + 1] === right[j];
    return (
      from(i + 1, j + 1, budget - 1) ||
      from(i + 1, j, budget - 1) ||
      from(i, j + 1, budget - 1) ||
      (isSwap && from(i + 2, j + 2, budget - 1))
    );
  };
  return from(0, 0, edits);
}
