import { arePaths, hasArrow } from '../columns/separator.ts';
import { type Choice, choose } from '../detection.ts';
import { invalidFile } from '../diagnostics.ts';
import { categories } from './categories.ts';
import { codeColumns } from './code-columns.ts';
import { codes } from './codes.ts';
import { depth, indented } from './depth.ts';
import { flat } from './flat.ts';
import { levels } from './levels.ts';
import { nestedSet } from './nested-set.ts';
import { children, nested, parent } from './parent.ts';
import { parentPath, path } from './path.ts';
import type { Layout, LayoutDetector, TableView } from './table-view.ts';

/** The more explicit a layout, the earlier it stands. */
const DETECTORS: readonly LayoutDetector[] = [
  nested,
  categories,
  parent,
  children,
  path,
  parentPath,
  codeColumns,
  levels,
  nestedSet,
  depth,
  codes,
  indented,
  flat,
];

/** What `--layout` needs of a table, for the refusal where it is missing. */
const NEEDS: Record<LayoutDetector['name'], string> = {
  nested: 'nested objects or indented lines',
  categories: 'a column called "categories"',
  parent: 'a column of parents; name it with --parent',
  children: 'a column of children; name it with --children',
  path: 'a column of paths; name it with --path',
  parentPath: "a column of parents' paths; name it with --parent-path",
  codeColumns: "a column for each level's code, and titles",
  levels: 'a column for each level; name them with --levels',
  nestedSet: 'the columns "lft" and "rgt"',
  depth: 'a column called "level" or "depth"',
  codes: 'a column of codes; name it with --id',
  indented: 'indented titles',
  flat: 'titles',
};

/** The layout that `--layout` states, or else the one that the table shows. */
export async function chooseLayout(view: TableView): Promise<Choice<Layout, LayoutDetector['name']>> {
  const { layout } = view.options;
  settleLoneLevel(view);
  settleDisplayName(view);
  const chosen = await choose(
    DETECTORS.filter(({ name }) => !layout || name === layout),
    view,
  ).catch((error) => {
    throw view.table.unknownHeader && !layout ? view.table.unknownHeader : error;
  });
  if (chosen) return chosen;
  throw view.table.unknownHeader ?? invalidFile(`--layout ${layout} needs ${NEEDS[layout ?? 'flat']}.`);
}

/** Odoo's "Display Name" outranks its "Name" as a header, but holds the whole path. */
function settleDisplayName(view: TableView): void {
  const [title, name] = [view.first('title'), view.propertyNamed(/^name$/)];
  if (!title || !name || view.options.title) return;
  const [long, short] = [view.values(title), view.values(name)];
  const isPath = (text: string, at: number): boolean =>
    text.endsWith(` / ${short[at]}`) || text.endsWith(` > ${short[at]}`);
  if (long.some(isPath) && long.every((text, at) => text === short[at] || isPath(text, at)))
    [title.role, name.role] = ['property', 'title'];
}

/** A lone "category" is a title, a path, or the one level above the titles. */
function settleLoneLevel(view: TableView): void {
  if (new Set(view.all('level').map(({ rank }) => rank)).size !== 1 || view.options.levels) return;
  const values = view.values(view.first('level'));
  const isPlaced = view.table.isNested || view.has('parent') || view.has('path') || view.has('parentPath');
  if (isPlaced) view.recast('level', view.has('title') || view.has('path') ? 'ignored' : 'title');
  else if (!view.has('title')) {
    if (arePaths(values)) view.recast('level', 'path');
    else if (new Set(values).size === values.length || view.columns.length === 1) view.recast('level', 'title');
  } else if (values.some(hasArrow) || arePaths(values)) view.recast('level', 'parentPath');
}
