import { quote } from '../../../common/errors.ts';
import { cleanText, comparableTitle } from '../../../text/title-path.ts';
import { TextIndex } from '../../storage/text-index.ts';
import { TextList } from '../../storage/text-list.ts';
import type { Column } from '../columns/columns.ts';
import { isChildrenHeader, looseRoleOf } from '../columns/headers.ts';
import { idCandidates, inferTitles } from '../columns/infer-columns.ts';
import { hasArrow } from '../columns/separator.ts';
import { distinctCount, share, splitList } from '../columns/values.ts';
import { SEVERAL_PARENTS } from '../diagnostics.ts';
import { type Cell, isObject, type Row, textOf } from '../read/table.ts';
import { handles, isNoParent } from '../staging/staged-folder.ts';
import { LevelReader } from './levels.ts';
import type { RowReader } from './row-reader.ts';
import { type Layout, type LayoutDetector, type TableView, textIn } from './table-view.ts';

/** The file nests its rows, as JSON and outlines do. A top row may still name its parent. */
export const nested: LayoutDetector = {
  name: 'nested',
  detect(view) {
    if (!view.table.isNested || (view.has('path') && !view.has('title'))) return undefined;
    const open = async (): Promise<Layout> => {
      view.keepOnly('parent');
      await inferTitles(view);
      const [{ file }, column] = [view.stager, view.first('parent')];
      return {
        place(row, reader) {
          const { own = 0, parent: holder = null } = row.nest ?? {};
          const [named] = holder === null ? parentsIn(row, column, reader) : [];
          const above = holder === null ? (named ? reader.handleOf(named) : null) : handles.place(file, holder);
          reader.add(row, above, { handles: [handles.place(file, own)] });
        },
      };
    };
    return { certainty: 'certain', reason: 'The rows are nested', open };
  },
};

/** Each row names its parent: by its id, by another unique column such as a slug, or by its title. */
export const parent: LayoutDetector = {
  name: 'parent',
  detect(view) {
    const column = view.first('parent');
    if (!column) return inferredParent(view);
    if (view.has('path') && !view.has('title') && !view.isStated) return undefined;
    const key = parentKeyOf(view, column);
    if (key === 'path') return undefined;
    return {
      certainty: 'certain',
      reason: `${quote(column.name)} names the parents`,
      open: () => open(view, column, key),
    };
  },
};

/** Each row lists the ids of its children. */
export const children: LayoutDetector = {
  name: 'children',
  detect(view) {
    const column = view
      .all('property')
      .find(
        ({ name }) =>
          view.options.children?.includes(name) ??
          (isChildrenHeader(name) || /^child(ren)?[_ ]?(id|code)s$/i.test(name)),
      );
    const listed = column ? view.sample.flatMap(({ cells }) => idsIn(cells[column.at])) : [];
    const key =
      keyColumnFor(view, listed, 0.5) ?? (view.isStated || view.options.children ? view.first('id') : undefined);
    // A column called "children" may also count them.
    const areCounts = view.values(column).every((text) => /^\d*$/.test(text));
    if (!column || !key || listed.length === 0 || (areCounts && !view.isStated && !view.options.children))
      return undefined;
    const open = async (): Promise<Layout> => {
      view.keepOnly();
      column.role = 'children';
      if (!view.has('id')) key.role = 'id';
      await inferTitles(view);
      const [childIds, parentIds] = [new TextIndex(view.scratch.file()), new TextList(view.scratch.file())];
      for await (const batch of view.table.rows()) {
        for (const row of batch) {
          for (const id of idsIn(row.cells[column.at])) {
            if (childIds.find(id) >= 0) view.stager.warn(row.line, SEVERAL_PARENTS, quote(id));
            else if (childIds.add(id) >= 0) parentIds.push(textIn(row, key));
          }
        }
      }
      const handleOf = (id: string): string => handles.key(view.stager.file, id);
      return {
        place(row, reader) {
          const number = childIds.find(textIn(row, key));
          reader.add(row, number < 0 ? null : handleOf(parentIds.get(number)), {
            handles: [handleOf(textIn(row, key))],
          });
        },
      };
    };
    return { certainty: 'certain', reason: `${quote(column.name)} lists the children`, open };
  },
};

/** What the values of a parent column refer to: a column of keys, the titles, or title paths. */
export function parentKeyOf(view: TableView, column: Column): Column | 'title' | 'path' | 'id' {
  const parents = parentsInSample(view, column);
  const ids = new Set(view.values(view.first('id')));
  const titles = new Set(view.values(view.likelyTitle).map(comparableTitle));
  const isTitle = (text: string): boolean => titles.has(comparableTitle(text));
  const isPath = (text: string): boolean =>
    !isTitle(text) &&
    (text.startsWith('/') ||
      isTitle(
        text
          .split(/[>/\\|]/)
          .at(-1)
          ?.trim() || text,
      ));
  const other = keyColumnFor(view, parents, 0.75);
  if (other && other.role !== 'id' && share(parents, (id) => ids.has(id)) < 0.5 && !parents.every(isTitle))
    return other;
  if (
    view.has('id') &&
    (parents.some((id) => ids.has(id) || splitList(id).every((item) => ids.has(item))) ||
      !parents.some((text) => isTitle(text) || isPath(text)))
  )
    return 'id';
  return parents.some((text) => isPath(text) || hasArrow(text)) ? 'path' : 'title';
}

async function open(view: TableView, column: Column, key: Column | 'title' | 'id'): Promise<Layout> {
  column.role = 'parent';
  if (typeof key === 'object' && !view.has('id') && !view.options.id) key.role = 'id';
  // Beside tiers and no title, the title is the deepest tier.
  const tiers = view.has('level') && !view.has('title') ? new LevelReader(view) : undefined;
  view.keepOnly('parent', ...(tiers ? (['level'] as const) : []));
  if (!tiers) await inferTitles(view);
  const keyColumn = typeof key === 'object' && key.role !== 'id' ? key : undefined;
  return {
    place(row, reader) {
      const titles = tiers?.deepestIn(row) ?? reader.titlesIn(row);
      const own = key === 'title' ? (titles[0]?.title ?? '') : keyColumn ? textIn(row, keyColumn) : reader.idIn(row);
      const handleOf = (text: string): string =>
        key === 'title' ? handles.title(text) : keyColumn ? handles.key(view.stager.file, text) : reader.handleOf(text);
      // A row that is its own parent is a top folder. With titles, a namesake may be meant.
      const [first, second] = parentsIn(row, column, reader).filter(
        (text) =>
          text !== own ||
          (key === 'title' &&
            !!reader.idIn(row) &&
            view.values(view.first('title')).filter((title) => title === own).length > 1),
      );
      if (second) view.stager.warn(row.line, SEVERAL_PARENTS, quote(own));
      if (first && key === 'title') view.stager.noteSpelling(first);
      const extra = own && (key === 'title' || keyColumn) ? [handleOf(own)] : [];
      reader.add(row, first ? handleOf(first) : null, { handles: extra, titles });
    },
  };
}

/** A column with an unknown header whose values are the ids of other rows. */
function inferredParent(view: TableView): ReturnType<LayoutDetector['detect']> {
  if (view.has('path') || view.has('parentPath') || view.has('level') || view.options.parent) return undefined;
  const keys = [view.first('id'), ...idCandidates(view).slice(0, 3)].filter((key) => key !== undefined);
  for (const column of view.all('property')) {
    const isNamed = looseRoleOf(column.name)?.role === 'parent';
    const parents = parentsInSample(view, column);
    if (
      parents.length * (isNamed ? 100 : 3) < view.sample.length ||
      (parents.length === view.sample.length && !isNamed)
    )
      continue;
    for (const key of keys.filter((other) => other !== column)) {
      const rows = new Map(view.values(key).map((id, at) => [id, at]));
      if (share(parents, (id) => rows.has(id)) < (isNamed ? 0.5 : 0.98)) continue;
      const reason = `${quote(column.name)} holds the ${quote(key.name)} of other rows`;
      const followsParents = view
        .values(column)
        .every((id, at) => !rows.has(id) || isNoParent(id) || (rows.get(id) ?? 0) < at);
      const areSmall = parents.every((id) => /^[1-9]\d{0,2}$/.test(id));
      if (isNamed || view.isStated) return { certainty: 'likely', reason, open: () => open(view, column, key) };
      // Counts, ranks and levels are small numbers too, and a link to a related row is an id too.
      if (
        !followsParents ||
        (areSmall && /level|depth|pos|sort|order|count|rank|active|status|prio/i.test(column.name))
      )
        continue;
      const cure = `If they are the parents, give --id ${quote(key.name)} --parent ${quote(column.name)}; if not, --layout flat.`;
      if (!areSmall || distinctCount(parents) > 1) return { certainty: 'possible', reason, cure };
    }
  }
  return undefined;
}

/** The column of unique values that has at least the share `least` of `references`, preferring the ids. */
function keyColumnFor(view: TableView, references: readonly string[], least: number): Column | undefined {
  // In a large table, the rows that the sample refers to may lie past it.
  const needed = view.isWhole ? least : 0.1;
  return [...view.all('id'), ...view.all('property')].find((column) => {
    const values = new Set(view.values(column));
    return values.size >= view.sample.length * 0.9 && share(references, (id) => values.has(id)) >= needed;
  });
}

function parentsInSample(view: TableView, column: Column): string[] {
  return view.sample
    .flatMap(({ cells }) => {
      const cell = cells[column.at];
      return Array.isArray(cell) ? idsIn(cell) : [textOf(cell)];
    })
    .filter((text) => text !== '' && !isNoParent(text));
}

function parentsIn(row: Row, column: Column | undefined, reader: RowReader): string[] {
  const cell = column && row.cells[column.at];
  return (Array.isArray(cell) ? idsIn(cell) : [reader.idIn(row, column)]).filter((id) => column && id);
}

/** The ids in a list of ids, of objects with ids, or in a text that lists them. */
function idsIn(cell: Cell): string[] {
  if (!Array.isArray(cell)) return splitList(textOf(cell));
  return cell
    .map((item) => cleanText(textOf(isObject(item) ? (item.id ?? item.code ?? item.uri) : item)))
    .filter(Boolean);
}
