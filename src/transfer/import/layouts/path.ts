import { quote } from '../../../common/errors.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import type { Column } from '../columns/columns.ts';
import { inferTitles } from '../columns/infer-columns.ts';
import { hasArrow, hasSeparator, listedShare, NO_SEPARATOR, separatorOf, stepsOf } from '../columns/separator.ts';
import { isCode, share } from '../columns/values.ts';
import { invalidFile } from '../diagnostics.ts';
import { type Row, shownTextOf } from '../read/table.ts';
import { parentKeyOf } from './parent.ts';
import { type RowReader, stepsFrom, type Titles, withTitles } from './row-reader.ts';
import { type Layout, type LayoutDetector, SAMPLE_ROWS, type TableView, textIn } from './table-view.ts';

/** Each row has its own path, of titles or of ids. */
export const path: LayoutDetector = {
  name: 'path',
  async detect(view) {
    const column = view.first('path');
    if (!column) return inferredPath(view);
    if (view.has('parent') && view.has('title') && !view.isStated) return undefined;
    const reason = `${quote(column.name)} holds the paths`;
    const ids = view.values(view.first('id'));
    const idPaths = view.values(column).map(idsOfPath);
    if (
      view.has('id') &&
      view.likelyTitle &&
      !view.options.path &&
      idPaths.some((steps) => steps.length > 1) &&
      idPaths.every((steps, at) => steps.at(-1) === ids[at] && isCode(ids[at] ?? ''))
    )
      return { certainty: 'certain', reason, open: () => openIdPaths(view, column) };
    const separator = await separatorIn(view, column, view.has('id') && !view.has('title'));
    const isGuessed = view.has('title') && !view.options.path && !view.isStated;
    if (isGuessed && holdsParents(view.values(column), view.values(view.first('title')), separator)) return undefined;
    return { certainty: 'certain', reason, open: () => openPaths(view, separator) };
  },
};

/** Each row has a title, and the path of its parent. The column may also be called `parent` or `path`. */
export const parentPath: LayoutDetector = {
  name: 'parentPath',
  detect(view) {
    const named = view.first('parent');
    const column =
      named && (view.isStated || parentKeyOf(view, named) === 'path')
        ? named
        : (view.first('path') ?? view.first('parentPath'));
    if (!column) return undefined;
    const open = async (): Promise<Layout> => {
      if (column.role !== 'parentPath') view.recast('parentPath', 'ignored');
      view.recast(column.role, 'parentPath');
      view.keepOnly('parentPath');
      await inferTitles(view);
      const [separator, columns] = [await separatorIn(view, column, false), view.all('parentPath')];
      return {
        separator,
        place: (row, reader) =>
          reader.addAtPath(row, [...stepsIn(row, columns, separator, reader), reader.titlesIn(row)]),
      };
    };
    return { certainty: 'certain', reason: `${quote(column.name)} holds the parents' paths`, open };
  },
};

function openPaths(view: TableView, separator: string): Layout {
  view.keepOnly('path');
  const columns = view.all('path');
  return {
    separator,
    place(row, reader) {
      const [steps, titles] = [stepsIn(row, columns, separator, reader), reader.titlesIn(row)];
      if (steps.length === 0 && !reader.idIn(row) && titles.length > 0)
        throw invalidFile('The row has no path. Fill it in, or remove the row.');
      // A row with a title beside its path is still looked up by the path, as its children's paths spell it.
      reader.addAtPath(row, withTitles(steps, titles), { lookup: steps.at(-1)?.[0]?.title });
    },
  };
}

/** Paths of ids, such as `1/2/5`, which shops keep beside each title. */
async function openIdPaths(view: TableView, column: Column): Promise<Layout> {
  view.keepOnly('path');
  await inferTitles(view);
  return {
    place(row, reader) {
      const above = idsOfPath(textIn(row, column)).at(-2);
      reader.add(row, above ? reader.handleOf(above) : null);
    },
  };
}

function idsOfPath(text: string): string[] {
  return text.split(/[/|>,.\s]/).filter(Boolean);
}

/** A column of titles, or one with an unknown header, whose values are paths. */
function inferredPath(view: TableView): ReturnType<LayoutDetector['detect']> {
  const { title, parent, levels, separator: stated } = view.options;
  if (
    view.has('parent') ||
    view.has('parentPath') ||
    view.has('level') ||
    title ||
    parent ||
    levels ||
    stated === NO_SEPARATOR
  )
    return undefined;
  const titled = view.likelyTitle;
  const titles = view.values(titled).map(comparableTitle);
  for (const column of [titled, ...view.all('property')].filter((other) => other !== undefined)) {
    const values = view.values(column).filter(Boolean);
    if (
      values.length < view.sample.length * 0.9 ||
      /^(properties|json)\./.test(column.name) ||
      share(values, isCode) > 0.5
    )
      continue;
    const endsInTitle = (text: string, at: number): boolean =>
      text !== titles[at] &&
      text
        .split(/[>/|\\]/)
        .at(-1)
        ?.trim() === titles[at];
    const arePaths =
      column === titled
        ? view.isStated ||
          share(values, hasArrow) >= 0.5 ||
          listedShare(values) >= 0.4 ||
          values.every((text) => text.startsWith('/'))
        : !/url|slug|link|image|file/i.test(column.name) &&
          share(view.values(column).map(comparableTitle).map(endsInTitle), Boolean) >= 0.5;
    if (!arePaths) continue;
    const open = async (): Promise<Layout> => {
      if (column.role === 'title') view.recast('title', 'path');
      column.role = 'path';
      return openPaths(view, await separatorIn(view, column, false));
    };
    return { certainty: 'likely', reason: `The values of ${quote(column.name)} are paths`, open };
  }
  return undefined;
}

function stepsIn(row: Row, columns: readonly Column[], separator: string, reader: RowReader): Titles[] {
  return stepsFrom(
    columns.map((column) => ({
      key: reader.keyOf(column),
      titles: stepsOf(shownTextOf(row.cells[column.at]), separator),
    })),
  );
}

/** Judges by the first paths and the first with a separator, so that a long run of top folders hides nothing. */
async function separatorIn(view: TableView, column: Column, haveIds: boolean): Promise<string> {
  if (view.options.separator) return view.options.separator;
  const paths: string[] = [];
  let length = 0;
  for await (const batch of view.reader(column)()) {
    for (const text of batch) {
      if (!text || (paths.length >= SAMPLE_ROWS && !hasSeparator(text))) continue;
      paths.push(text);
      length += text.length;
    }
    if (paths.length > 2 * SAMPLE_ROWS || length > 1000 * SAMPLE_ROWS) break;
  }
  return separatorOf(paths, haveIds);
}

/** Whether paths beside titles are those of the parents, rather than the rows' own. */
function holdsParents(paths: string[], titles: string[], separator: string): boolean {
  const steps = paths.map((text) => stepsOf(text, separator).map(comparableTitle));
  const endsInTitle = steps.filter((own, at) => own.at(-1) === comparableTitle(titles[at] ?? '')).length;
  if (endsInTitle * 2 > steps.length) return false;
  const known = new Set(steps.map((own) => own.join('\n')));
  const isContinued = steps.some((own, at) => known.has([...own, comparableTitle(titles[at] ?? '')].join('\n')));
  if (known.has('') || known.size < steps.length || isContinued) return true;
  const isClosed = steps.every((own) => own.length === 1 || known.has(own.slice(0, -1).join('\n')));
  if (isClosed && steps.some((own) => own.length > 1)) return false;
  throw invalidFile(
    "It is unclear whether the paths are the rows' own or their parents'. Give --path or --parent-path.",
  );
}
