import { quote } from '../../../common/errors.ts';
import type { Column } from '../columns/columns.ts';
import { isRankName, looseRoleOf } from '../columns/headers.ts';
import { inferTitles } from '../columns/infer-columns.ts';
import { hasArrow } from '../columns/separator.ts';
import { determines, distinctCount, share } from '../columns/values.ts';
import { furtherRowFinder } from '../records/further-rows.ts';
import { importsRecords } from '../records/record-table.ts';
import type { Layout, LayoutDetector, TableView } from './table-view.ts';

/** The file does not say where its rows belong: new folders go to the top, and existing ones stay. */
export const flat: LayoutDetector = {
  name: 'flat',
  detect(view) {
    const isAsked = view.isStated || view.options.parent !== undefined;
    if (view.table.unknownHeader) return undefined;
    const signs =
      isAsked || view.sample.length < 2 ? [] : view.all('property').flatMap((column) => signIn(view, column) ?? []);
    const sign = signs[0] ?? (isAsked ? undefined : rankSign(view));
    if (sign) return { certainty: 'possible', ...sign };
    const open = async (): Promise<Layout> => {
      if (!view.has('title'))
        view.recast(view.has('path') ? 'path' : 'level', view.all('level').length > 1 ? 'ignored' : 'title');
      view.keepOnly();
      await inferTitles(view);
      for (const { name } of isAsked
        ? []
        : view
            .all('property')
            .filter(({ name }) => /[a-z_ ](Code|Id|_code|_id)$/.test(name) || looseRoleOf(name)?.role === 'parent'))
        view.stager.warn(0, 'No column is known to hold parents; if one does, name it with --parent', quote(name));
      const isFurtherRow = importsRecords(view.stager) ? furtherRowFinder(view) : undefined;
      return {
        place(row, reader): void {
          if (isFurtherRow?.(row, reader)) return;
          if (reader.idIn(row)) reader.add(row, undefined);
          else reader.addAtPath(row, [reader.titlesIn(row)]);
        },
      };
    };
    return { certainty: 'fallback', reason: 'Nothing says where the rows belong', open };
  },
};

/** Columns such as "Division" and "Group" whose values nest, though those levels have no rows or titles. */
function rankSign(view: TableView): { reason: string; cure: string } | undefined {
  const ranks = view
    .all('property')
    .filter((column) => isRankName(column.name) && distinctCount(view.values(column)) > 1);
  const [upper, lower] = ranks.map((column) => view.values(column));
  if (!upper || !lower || distinctCount(upper) >= distinctCount(lower) || !determines(lower, upper)) return undefined;
  const names = quote(ranks.map(({ name }) => name).join(','));
  return { reason: `${names} seem to be levels`, cure: `Give --levels ${names} with --title, or --layout flat.` };
}

/** A sign that the column places the rows after all, in a way that no layout is sure of. */
function signIn(view: TableView, column: Column): { reason: string; cure: string } | undefined {
  const [values, ids, name] = [view.values(column), view.values(view.first('id')), quote(column.name)];
  const filled = values.filter(Boolean);
  if (filled.length === 0 || /^(properties|json)\./.test(column.name)) return undefined;
  if (share(filled, hasArrow) >= 0.3 && filled.length * 2 >= values.length)
    return {
      reason: `${name} seems to hold paths`,
      cure: `Give --path ${name} or --parent-path ${name}, or --layout flat.`,
    };
  const startsId = values.every((value, at) => value.length > 1 && value !== ids[at] && ids[at]?.startsWith(value));
  if (
    !startsId &&
    (looseRoleOf(column.name)?.role !== 'parent' || filled.every((value) => /^(true|false|yes|no|0|1)$/i.test(value)))
  )
    return undefined;
  return {
    reason: `${name} seems to name the parents`,
    cure: `Give --parent ${name}, with --create-parents if they have no rows; or --layout flat.`,
  };
}
