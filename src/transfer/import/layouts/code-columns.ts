import { quote } from '../../../common/errors.ts';
import { cleanText } from '../../../text/title-path.ts';
import { pointFor } from '../../formats/languages.ts';
import { TextIndex } from '../../storage/text-index.ts';
import type { Column } from '../columns/columns.ts';
import { isRankName, looseRoleOf, stemOf } from '../columns/headers.ts';
import { inferTitles } from '../columns/infer-columns.ts';
import { determines, distinctCount, isCode, isWords, share } from '../columns/values.ts';
import type { Candidate } from '../detection.ts';
import { invalidFile } from '../diagnostics.ts';
import { type Row, shownTextOf } from '../read/table.ts';
import { handles } from '../staging/staged-folder.ts';
import type { Titles } from './row-reader.ts';
import { type Layout, type LayoutDetector, type TableView, textIn } from './table-view.ts';

const MAX_LEVELS = 20;

/** One level's column of codes, and its columns of titles if it has its own. */
interface Level {
  readonly code: Column;
  readonly titles: readonly Column[];
}

/** A column for each level's code: with a title beside each, or with one column of titles for all levels. */
export const codeColumns: LayoutDetector = {
  name: 'codeColumns',
  detect(view) {
    const { levels, title, id, parent } = view.options;
    if ((levels || title || id || parent) && !view.isStated) return undefined;
    const codes = view.columns
      .filter(({ role }) => role === 'id' || role === 'property' || role === 'level')
      .filter((column) => share(view.values(column).filter(Boolean), isCode) >= 0.75)
      .slice(0, MAX_LEVELS);
    return codes.length > 1 ? (pairs(view, codes) ?? sharedTitles(view, codes)) : undefined;
  },
};

/** `Segment, Segment Name, Family, Family Name, …`: each row holds its ancestors too. */
function pairs(view: TableView, codes: readonly Column[]): Candidate<Layout> | undefined {
  const texts = view.columns.filter(
    (column) =>
      (column.role !== 'ignored' || column.isSpare) && share(view.values(column).filter(Boolean), isWords) >= 0.7,
  );
  const isUnnamed = ({ name }: Column): boolean => /^column \d+$/.test(name);
  const found = codes.flatMap((code): Level[] => {
    const named = texts.filter((text) => stemOf(text.name) === stemOf(code.name));
    const next = texts.filter(
      (text) => text.at === code.at + 1 && (isUnnamed(text) || (!stemOf(text.name) && isRankName(code.name))),
    );
    const titles = (named.length > 0 ? named : next).sort(
      (a, b) => (looseRoleOf(a.name)?.rank ?? 0) - (looseRoleOf(b.name)?.rank ?? 0),
    );
    return titles.length > 0 ? [{ code, titles }] : [];
  });
  // Of two codes for one title, such as `id` and `code`, the first counts.
  const levels = found.filter(({ titles }, at) => found.findIndex((other) => other.titles[0] === titles[0]) === at);
  if (levels.length < 2) return undefined;
  const count = ({ code }: Level | { code?: Column }): number => distinctCount(view.values(code));
  const isFromLeaf =
    count(levels[0] ?? {}) > count(levels.at(-1) ?? {}) &&
    view.values(levels[0]?.code).every(Boolean) &&
    count(levels[0] ?? {}) === view.sample.length;
  if (isFromLeaf) levels.reverse().sort((a, b) => count(a) - count(b));

  // Rows that share their deepest pair have a level of their own, whose headers need not match.
  const deepest = view.values(levels.at(-1)?.code);
  const leafTitle = texts.find(
    (text) =>
      text.role !== 'ignored' &&
      !levels.some(({ titles }) => titles.includes(text)) &&
      !determines(deepest, view.values(text)),
  );
  const leafCode = codes.find(({ at }) => at + 1 === leafTitle?.at);
  if (leafTitle && leafCode) levels.push({ code: leafCode, titles: [leafTitle] });
  else if (leafTitle && !view.isStated) {
    const names = quote(levels.map(({ titles }) => titles[0]?.name).join(','));
    const cure = `Give --levels ${names} --title ${quote(leafTitle.name)}, or --layout codeColumns for the levels alone.`;
    return { certainty: 'possible', reason: `Rows with the same codes differ in ${quote(leafTitle.name)}`, cure };
  }

  const steps = levels
    .slice(1)
    .map(({ code }, at): [string[], string[]] => [view.values(code), view.values(levels[at]?.code)]);
  const extendsParent = steps.every(
    ([lower, upper]) =>
      share(
        lower.map((code, at) => !code || code.startsWith((upper[at] ?? '').replace(/0{1,20}$/, ''))),
        Boolean,
      ) >= 0.9,
  );
  const nests = steps.every(([lower, upper]) => determines(lower, upper));
  const areRanks =
    levels.every(({ code }) => isRankName(code.name) || stemOf(code.name) === '') &&
    (nests || levels.every(({ code }) => stemOf(code.name)));
  const reason = `${levels.map(({ code }) => quote(code.name)).join(', ')} are the codes of levels, each with its title`;
  if (view.isStated || areRanks || (nests && extendsParent))
    return { certainty: 'likely', reason, open: () => open(view, levels) };
  // `id,name,brand_id,brand_name` is a list of things that have a brand.
  const hasOwnPair = levels.length === 2 && levels.some(({ code }) => stemOf(code.name) === '');
  if (!nests || hasOwnPair || view.has('level') || count(levels[0] ?? {}) === view.sample.length) return undefined;
  return {
    certainty: 'possible',
    reason: `${reason}, or merely properties`,
    cure: 'Give --layout codeColumns or --layout flat.',
  };
}

/** `Section, Division, Group, Title`: each row is the folder of its deepest code. */
function sharedTitles(view: TableView, columns: readonly Column[]): Candidate<Layout> | undefined {
  if (!view.likelyTitle) return undefined;
  const firstFilled = (column: Column): number => view.values(column).findIndex(Boolean);
  const all = columns.toSorted((a, b) => firstFilled(a) - firstFilled(b));
  // The longest run of columns that fits, without a running number or a whole code before or after it.
  for (let length = all.length; length > 1; length--) {
    for (let start = 0; start + length <= all.length; start++) {
      const codes = all.slice(start, start + length);
      // Two columns of which each row fills one may as well be debit and credit.
      const areLevels = length > 2 || codes.every(({ name }) => isRankName(name)) || view.isStated;
      if (!areLevels || !formTree(view, codes)) continue;
      const reason = `${codes.map(({ name }) => quote(name)).join(', ')} are the codes of levels`;
      return {
        certainty: 'likely',
        reason,
        open: () =>
          open(
            view,
            codes.map((code) => ({ code, titles: [] })),
          ),
      };
    }
  }
  return undefined;
}

/** Whether every level has rows, no two rows have the same codes, and nearly every row's parent has a row. */
function formTree(view: TableView, codes: readonly Column[]): boolean {
  const read = codeReader(codes);
  const rows = view.sample.map((row) => read(row));
  const known = new Set(rows.map(({ path }) => path.join('\n')));
  const depths = new Set(rows.map(({ path }) => path.length));
  if (depths.has(0) || !depths.has(1) || !depths.has(codes.length) || known.size < rows.length * 0.98) return false;
  const deeper = rows.filter(({ path }) => path.length > 1);
  const hasParent = ({ path, start }: CodePath): boolean =>
    !path.includes('') &&
    (known.has(path.slice(0, -1).join('\n')) || (start > 0 && known.has(path.slice(0, start).join('\n'))));
  return share(deeper, hasParent) >= 0.9;
}

interface CodePath {
  /** The codes from the top down to the row's own. */
  readonly path: string[];
  /** The first level that the row fills itself. Those above it repeat the row before. */
  readonly start: number;
}

function codeReader(codes: readonly Column[]): (row: Row) => CodePath {
  let above: string[] = [];
  return (row) => {
    const cells = codes.map((column) => cleanText(textIn(row, column)));
    const start = cells.findIndex(Boolean);
    const path = cells
      .slice(0, cells.findLastIndex(Boolean) + 1)
      .map((code, at) => (at < start ? (above[at] ?? '') : code));
    if (start >= 0) above = path;
    return { path, start };
  };
}

async function open(view: TableView, levels: readonly Level[]): Promise<Layout> {
  const { stager, options } = view;
  const codes = levels.map(({ code }) => code);
  const isPaired = levels.some(({ titles }) => titles.length > 0);
  const titleColumns = levels.map(({ titles }) => titlesByPoint(view, titles));
  view.keepOnly();
  if (isPaired) view.recast('title', 'property');
  for (const column of [...codes, ...titleColumns.flatMap((columns) => [...columns.values()])])
    Object.assign(column, { role: 'level', isSpare: false });
  if (!isPaired) await inferTitles(view);
  const hasIds = view.has('id');
  const isUnique = await areUnique(view, codes);
  const [read, staged] = [codeReader(codes), new TextIndex(view.scratch.file())];
  const handleOf = (path: readonly string[]): string | null =>
    path.length > 0 ? handles.key(stager.file, path.join('\n')) : null;
  return {
    place(row, reader) {
      const { path: cells, start } = read(row);
      const gap = codes[cells.lastIndexOf('')];
      if (start < 0) throw invalidFile('The row has no code. Fill it in, or remove the row.');
      if (gap && !options.closeGaps)
        throw invalidFile(`${quote(gap.name)} is empty, but a deeper level is not. Fill it in, or give --close-gaps.`);
      for (const [level, code] of cells.entries()) {
        const [path, isOwn] = [cells.slice(0, level + 1).filter(Boolean), level === cells.length - 1];
        // With one column of titles, a row also stands for a level above it only if it opens that level itself.
        if (!code || (!isOwn && (level < start || (!isPaired && start === 0)))) continue;
        const isKnown = staged.find(path.join('\n')) >= 0;
        if (isKnown && (isPaired || !isOwn)) continue;
        staged.add(path.join('\n'));
        const titles: Titles = isPaired
          ? [...(titleColumns[level] ?? [])]
              .map(([key, { at }]) => ({ key, title: cleanText(shownTextOf(row.cells[at])) }))
              .filter(({ title }) => title)
          : reader.titlesIn(row);
        const id =
          (isOwn && hasIds && reader.idIn(row)) || (options.id === 'none' ? '' : isUnique ? code : path.join('.'));
        reader.add(isOwn ? row : { line: row.line, cells: [] }, handleOf(path.slice(0, -1)), {
          id,
          titles,
          handles: [handleOf(path) ?? ''],
        });
      }
    },
  };
}

/** The first of a level's title columns for each point. */
function titlesByPoint({ stager }: TableView, columns: readonly Column[]): Map<string, Column> {
  const byPoint = new Map<string, Column>();
  for (const column of columns) {
    const qualifier = looseRoleOf(column.name)?.qualifier;
    const key = qualifier ? pointFor(qualifier, stager.schema.space, stager.point)?.point.key : stager.point.key;
    if (key !== undefined && !byPoint.has(key)) byPoint.set(key, column);
  }
  const [first] = columns;
  return byPoint.size === 0 && first ? byPoint.set(stager.point.key, first) : byPoint;
}

/** Whether each code names one folder in the whole file. If not, an id is made of all the codes down to it. */
async function areUnique(view: TableView, codes: readonly Column[]): Promise<boolean> {
  const [read, seenCodes, seenPaths] = [
    codeReader(codes),
    new TextIndex(view.scratch.file()),
    new TextIndex(view.scratch.file()),
  ];
  for await (const batch of view.table.rows()) {
    for (const { path } of batch.map(read)) {
      for (const [level, code] of path.entries()) {
        if (code && seenCodes.add(code) !== seenPaths.add(path.slice(0, level + 1).join('\n'))) return false;
      }
    }
  }
  return true;
}
