import { quote } from '../../../common/errors.ts';
import { NumberList } from '../../storage/number-list.ts';
import type { Column } from '../columns/columns.ts';
import { inferTitles } from '../columns/infer-columns.ts';
import { share, wholeNumberOf } from '../columns/values.ts';
import { invalidFile } from '../diagnostics.ts';
import { handles } from '../staging/staged-folder.ts';
import { type Layout, type LayoutDetector, type TableView, textIn } from './table-view.ts';

/** Each row has a left and a right number, between which those of its descendants lie. The rows have any order. */
export const nestedSet: LayoutDetector = {
  name: 'nestedSet',
  detect(view) {
    const left = view.propertyNamed(/^(n|ns|tree|category|cat)?(lft|left)(id|key|value|bound|index)?$/);
    const right = view.propertyNamed(/^(n|ns|tree|category|cat)?(rgt|rght|right)(id|key|value|bound|index)?$/);
    if (
      !left ||
      !right ||
      share([...view.values(left), ...view.values(right)], (text) => wholeNumberOf(text) >= 0) < 0.75
    )
      return undefined;
    // Plain "left" and "right" may be margins. A nested set counts its rows twice.
    const isCounted = !view.isWhole || view.values(right).every((text) => Number(text) <= 2 * view.sample.length + 2);
    if (/^left$/i.test(left.name) && !isCounted && !view.isStated) return undefined;
    return {
      certainty: 'certain',
      reason: `${quote(left.name)} and ${quote(right.name)} form nested sets`,
      open: () => open(view, left, right),
    };
  },
};

async function open(view: TableView, left: Column, right: Column): Promise<Layout> {
  view.keepOnly();
  left.role = right.role = 'depth';
  await inferTitles(view);
  const tree = view.propertyNamed(/^(treeid|tree|rootid|root|scope)$/);
  const [lefts, rights, trees, lines] = [
    new NumberList(0, Float64Array),
    new NumberList(0, Float64Array),
    new NumberList(0),
    new NumberList(),
  ];
  for await (const batch of view.table.rows()) {
    for (const row of batch) {
      lefts.push(wholeNumberOf(textIn(row, left)));
      rights.push(wholeNumberOf(textIn(row, right)));
      trees.push(Number(textIn(row, tree)) || 0);
      lines.push(row.line);
      if (Number.isNaN(lefts.get(lefts.length - 1) + rights.get(rights.length - 1)))
        throw invalidFile(`${quote(left.name)} or ${quote(right.name)} is not a whole number. Correct it.`, row.line);
    }
  }
  const order = Int32Array.from({ length: lefts.length }, (_, at) => at).sort(
    (a, b) => trees.get(a) - trees.get(b) || lefts.get(a) - lefts.get(b),
  );
  const parents = new NumberList();
  const enclosing: number[] = [];
  for (const row of order) {
    const hasEnded = (other: number): boolean =>
      trees.get(other) !== trees.get(row) || rights.get(other) < lefts.get(row);
    while (enclosing.length > 0 && hasEnded(enclosing.at(-1) ?? 0)) enclosing.pop();
    const parent = enclosing.at(-1) ?? -1;
    const fits = parent < 0 || (lefts.get(parent) < lefts.get(row) && rights.get(row) < rights.get(parent));
    if (!fits || !(lefts.get(row) < rights.get(row)))
      throw invalidFile(
        `The numbers in ${quote(left.name)} and ${quote(right.name)} do not nest. Correct them, or give --layout flat.`,
        lines.get(row),
      );
    parents.set(row, parent);
    enclosing.push(row);
  }
  const handleOf = (number: number): string => handles.place(view.stager.file, number);
  return {
    place(row, reader) {
      const [number, parent] = [reader.rowNumber, parents.get(reader.rowNumber)];
      reader.add(row, parent < 0 ? null : handleOf(parent), {
        handles: [handleOf(number)],
        position: lefts.get(number),
      });
    },
  };
}
