import { quote } from '../../../common/errors.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import type { DetectedFormat } from '../../result.ts';
import { type Column, columnsOf } from '../columns/columns.ts';
import { arePaths, hasArrow, hasSeparator, NO_SEPARATOR, separatorOf, stepsOf } from '../columns/separator.ts';
import { invalidFile } from '../diagnostics.ts';
import { type Row, sampleOf, type Table, textOf } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';

const SAMPLE = 2000;

/** How a table says where each row belongs. */
export interface Layout {
  readonly kind: DetectedFormat['layout'];
  readonly columns: Column[];
  readonly separator: string;
  /** The parent column holds titles, not ids. */
  readonly byTitle?: boolean;
}

export async function layoutOf(table: Table, stager: FileStager): Promise<Layout> {
  const sample = await sampleOf(table.rows, SAMPLE);
  if (sample.length === 0) throw invalidFile('The file has no rows of folders.');
  const columns = columnsOf(table.headers, sample, stager);
  const all = (role: Column['role']): Column[] => columns.filter((column) => column.role === role);
  const values = (role: Column['role']): string[] => sample.map((row) => textIn(row, all(role)[0]));
  const recast = (from: Column['role'], role: Column['role']): void => {
    for (const column of all(from)) column.role = role;
  };
  const has = (role: Column['role']): boolean => all(role).length > 0;
  const only = (kind: Layout['kind'], role?: Column['role'], rest: Partial<Layout> = {}): Layout => {
    for (const other of ['parent', 'path', 'parentPath', 'level'] as const)
      if (other !== role) recast(other, 'ignored');
    return { kind, columns, separator: NO_SEPARATOR, ...rest };
  };
  const separatorIn = async (role: Column['role']): Promise<string> =>
    stager.options.separator ??
    separatorOf(await pathsIn(table, all(role)[0]), has('id') && role === 'path' && !has('title'));

  if (new Set(all('level').map(({ rank }) => rank)).size === 1 && !stager.options.levels) {
    // A lone "category" is a title, a path, or just a property.
    const isPlaced = table.isNested || has('parent') || has('path') || has('parentPath');
    if (isPlaced) recast('level', has('title') || has('path') ? 'ignored' : 'title');
    else if (!has('title')) recast('level', arePaths(values('level')) ? 'path' : 'title');
    else if (values('level').some(hasArrow)) recast('level', 'parentPath');
  }
  if (!(['id', 'title', 'path', 'level'] as const).some(has)) {
    const names = table.headers.map(quote).join(', ');
    throw invalidFile(
      `None of ${names} is known as an id, title or path. Name the columns with --id, --title or --path.`,
    );
  }
  if (table.isNested && !(has('path') && !has('title'))) return only('nested', 'parent');

  if (has('parent') && (has('title') || !has('path'))) {
    const parents = values('parent').filter(Boolean);
    const [ids, titles] = [new Set(values('id')), new Set(values('title').map(comparableTitle))];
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
    const mayBeIds =
      has('id') && (parents.some((parent) => ids.has(parent)) || !parents.some((p) => isTitle(p) || isPath(p)));
    if (mayBeIds) return only('parent', 'parent');
    if (!parents.some((text) => isPath(text) || hasArrow(text))) return only('parent', 'parent', { byTitle: true });
    recast('parentPath', 'ignored');
    recast('parent', 'parentPath');
  }
  if (has('path')) {
    const separator = await separatorIn('path');
    const isGuessed = has('title') && !stager.options.path;
    if (!isGuessed || !holdsParents(values('path'), values('title'), separator))
      return only('path', 'path', { separator });
    recast('parentPath', 'ignored');
    recast('path', 'parentPath');
  }
  if (has('parentPath')) return only('parentPath', 'parentPath', { separator: await separatorIn('parentPath') });
  if (has('level')) return only('levels', 'level');
  const separator =
    stager.options.separator ?? (has('id') && (await hasDottedCodes(table, all('id')[0])) ? '.' : NO_SEPARATOR);
  return only(has('id') && separator !== NO_SEPARATOR ? 'codes' : 'flat', undefined, { separator });
}

export function textIn({ cells }: Row, column: Column | undefined): string {
  return column ? textOf(cells[column.at]) : '';
}

/** The first values, and the first with a separator, so that a long run of top folders hides nothing. */
async function pathsIn(table: Table, column: Column | undefined, isTelling = hasSeparator): Promise<string[]> {
  const paths: string[] = [];
  for await (const batch of table.rows()) {
    for (const row of batch) {
      const path = textIn(row, column);
      if (path && (paths.length < SAMPLE || isTelling(path))) paths.push(path);
    }
    if (paths.length > 2 * SAMPLE) break;
  }
  return paths;
}

async function hasDottedCodes(table: Table, column: Column | undefined): Promise<boolean> {
  const codes = new Set(
    (await pathsIn(table, column, (id) => id.includes('.'))).map((code) => code.replace(/\.$/, '')),
  );
  const dotted = [...codes].filter((code) => code.includes('.'));
  return dotted.some((code) => codes.has(code.slice(0, code.lastIndexOf('.'))) || /^\d+(\.\d+)+$/.test(code));
}

/** Whether paths beside titles are those of the parents, rather than the rows' own. */
function holdsParents(paths: string[], titles: string[], separator: string): boolean {
  const steps = paths.map((path) => stepsOf(path, separator).map(comparableTitle));
  const endsInTitle = steps.filter((path, at) => path.at(-1) === comparableTitle(titles[at] ?? '')).length;
  if (endsInTitle * 2 > steps.length) return false;
  const known = new Set(steps.map((path) => path.join('\n')));
  const isContinued = steps.some((path, at) => known.has([...path, comparableTitle(titles[at] ?? '')].join('\n')));
  if (known.has('') || known.size < steps.length || isContinued) return true;
  const isClosed = steps.every((path) => path.length === 1 || known.has(path.slice(0, -1).join('\n')));
  if (isClosed && steps.some((path) => path.length > 1)) return false;
  throw invalidFile(
    "It is unclear whether the paths are the rows' own or their parents'. Give --path or --parent-path.",
  );
}
