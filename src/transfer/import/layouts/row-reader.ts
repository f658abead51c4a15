import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import type { PropertySettings } from '../../../schema/settings.ts';
import { cleanText, comparableTitle } from '../../../text/title-path.ts';
import type { Json } from '../../../tree/model/model.ts';
import { type Column, isOwnTable } from '../columns/columns.ts';
import { jsonOrText } from '../columns/conventions.ts';
import { stepsOf } from '../columns/separator.ts';
import { invalidFile } from '../diagnostics.ts';
import { Numeral, plain, type Row, type Table, textOf } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { handles, type StagedFolder, type StagedVariant } from '../staging/staged-folder.ts';
import { type Layout, textIn } from './layouts.ts';

/** A folder's titles: one step of a path. */
type Step = StagedVariant[];

/** Turns the rows of one table into entries. */
export class RowReader {
  readonly #byRole = new Map<Column['role'], Column[]>();
  /** The level columns of each language, top first. */
  readonly #levels = new Map<string, Column[]>();
  readonly #levelsAbove = new Map<string, string[]>();
  readonly #isOwn: boolean;

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly stager: FileStager,
  ) {
    this.#isOwn = isOwnTable(table.headers);
    // A name is made from the first title, so the import's own point goes first.
    const isOther = (column: Column): number => Number(!this.#isOwn && this.#keyOf(column) !== stager.point.key);
    for (const column of layout.columns.toSorted((a, b) => isOther(a) - isOther(b))) {
      this.#byRole.set(column.role, [...this.#all(column.role), column]);
    }
    for (const column of this.#all('level')) {
      const others = this.#levels.get(this.#keyOf(column)) ?? [];
      this.#levels.set(
        this.#keyOf(column),
        [...others, column].sort((a, b) => a.rank - b.rank),
      );
    }
  }

  /** The cell as a property's value, before any conversion. */
  valueIn({ cells }: Row, { at, key = '', isJson }: Column): Json | undefined {
    const cell = cells[at];
    if (cell === undefined || cell === null) return undefined;
    if (typeof cell === 'string') return cell.trim() === '' ? undefined : isJson ? jsonOrText(cell) : cell.trim();
    if (!(cell instanceof Numeral)) return plain(cell) as Json;
    const declared = this.rulesFor(key)[0]?.type;
    const isExact = Math.abs(cell.value) <= Number.MAX_SAFE_INTEGER;
    const isNumber = declared ? declared === 'number' : isJson || (this.table.format !== 'xlsx' && isExact);
    return isNumber ? cell.value : cell.text;
  }

  rulesFor(key: string): PropertySettings[] {
    return this.stager.schema.types.all.flatMap(({ properties }) => properties.get(key) ?? []);
  }

  add(row: Row): void {
    const { stager, layout } = this;
    const { line, nest } = row;
    const surplus = row.cells.slice(this.table.headers.length).map(textOf).find(Boolean);
    if (surplus) throw invalidFile(`${quote(surplus)} is past the last column. Quote cells that hold the delimiter.`);
    const id = this.#idIn(row, 'id');
    const steps = this.#stepsOf(row, id);
    const titles = steps.at(-1) ?? [];
    if (titles.length === 0 && !id)
      throw invalidFile('The row has neither an id nor a title. Fill it in, or remove it.');
    const staged = this.#stagedFolderOf(row, id, titles);
    const own = id ? [this.#handleOf(layout.kind === 'codes' ? this.#codeOf(id) : id)] : [];

    if (['path', 'parentPath', 'levels'].includes(layout.kind) || (layout.kind === 'flat' && !id)) {
      stager.addAtPath(line, staged, own, this.#keysOf(row, steps));
      return;
    }
    if (nest && this.table.isNested) own.push(handles.place(stager.file, nest.own));
    if (layout.byTitle && titles[0]?.title) own.push(handles.title(titles[0].title));
    stager.add(line, staged, own, this.#parentOf(row, id));
  }

  #parentOf(row: Row, id: string): string | null | undefined {
    const { kind, byTitle, separator } = this.layout;
    if (kind === 'flat') return undefined;
    if (kind === 'nested' && row.nest && row.nest.parent !== null)
      return handles.place(this.stager.file, row.nest.parent);
    const code = this.#codeOf(id);
    const parent =
      kind === 'codes' ? code.slice(0, Math.max(0, code.lastIndexOf(separator))) : this.#idIn(row, 'parent');
    if (!parent) return null;
    return byTitle ? handles.title(parent) : this.#handleOf(parent);
  }

  #stagedFolderOf(row: Row, id: string, titles: Step): StagedFolder {
    const text = (role: Column['role']): string | undefined => textIn(row, this.#all(role)[0]) || undefined;
    const variants = titles.map(({ key, title }): StagedVariant => ({ key, title, properties: undefined }));
    const usual = titles.length > 0 ? titles.map(({ key }) => key) : [this.stager.point.key];
    for (const column of this.#all('property')) {
      const value = this.valueIn(row, column);
      if (value === undefined || column.key === undefined) continue;
      for (const key of column.point ? [column.point.key] : usual) {
        const variant = variants.find((other) => other.key === key) ?? variants[variants.push({ key }) - 1] ?? { key };
        variant.properties ??= {};
        if (column.point || !Object.hasOwn(variant.properties, column.key)) variant.properties[column.key] = value;
      }
    }
    if (!this.#isOwn) return { externalId: id || undefined, type: text('type'), variants };
    const folderId = isUuid(id) ? id.toLowerCase() : undefined;
    return { id: folderId, externalId: text('externalId'), name: text('name'), type: text('type'), variants };
  }

  /** The titles from the top folder down to the row's own. Outside the layouts with paths, that is the last alone. */
  #stepsOf(row: Row, id: string): Step[] {
    const { kind, separator } = this.layout;
    const titles = this.#all('title').flatMap((column) => {
      const title = cleanText(textIn(row, column));
      return title ? [{ key: this.#keyOf(column), title }] : [];
    });
    if (kind !== 'path' && kind !== 'parentPath' && kind !== 'levels') return [titles];
    const paths =
      kind === 'levels'
        ? [...this.#levels].map(([key, columns]) => ({ key, titles: this.#levelsIn(row, key, columns) }))
        : this.#all(kind).map((column) => ({
            key: this.#keyOf(column),
            titles: stepsOf(textIn(row, column), separator),
          }));
    const [first, ...others] = paths.filter((path) => path.titles.length > 0);
    const steps = (first?.titles ?? []).map((_, at) =>
      [first, ...others].flatMap((path) => (path?.titles[at] ? [{ key: path.key, title: path.titles[at] }] : [])),
    );
    if (others.some((path) => path.titles.length > steps.length))
      throw invalidFile('The paths differ in length between the languages.');
    const last = steps.at(-1) ?? [];
    const isSame = titles.some(({ title }) => comparableTitle(title) === comparableTitle(last[0]?.title ?? ''));
    if (kind === 'parentPath' || (kind === 'levels' && titles.length > 0 && !isSame)) return [...steps, titles];
    if (steps.length === 0 && !id && titles.length > 0)
      throw invalidFile('The row has no path. Fill it in, or remove the row.');
    return [
      ...steps.slice(0, -1),
      [...titles, ...last.filter(({ key }) => !titles.some((title) => title.key === key))],
    ];
  }

  /** Empty cells before the first filled one repeat the row above, as merged cells and outlines have it. */
  #levelsIn(row: Row, key: string, columns: Column[]): string[] {
    const cells = columns.map((column) => cleanText(textIn(row, column)));
    const start = cells.findIndex(Boolean);
    if (start < 0) return [];
    const titles = [
      ...(this.#levelsAbove.get(key) ?? []).slice(0, start),
      ...cells.slice(start, cells.findLastIndex(Boolean) + 1),
    ];
    const gap = titles.length <= cells.findLastIndex(Boolean) ? start - 1 : titles.indexOf('');
    if (gap >= 0)
      throw invalidFile(`${quote(columns[gap]?.name ?? '')} is empty, but a deeper level is not. Fill it in.`);
    this.#levelsAbove.set(key, titles);
    return titles;
  }

  /** The steps with their look-up texts. A row with a title beside its path is still looked up by the path. */
  #keysOf(row: Row, steps: Step[]): { text: string; titles: Step }[] {
    const { kind, separator } = this.layout;
    const isRetitled = kind === 'path' && this.#byRole.has('title');
    const own = isRetitled ? stepsOf(textIn(row, this.#all('path')[0]), separator).at(-1) : undefined;
    return steps.map((titles, at) => ({ text: (at === steps.length - 1 && own) || (titles[0]?.title ?? ''), titles }));
  }

  #idIn(row: Row, role: 'id' | 'parent'): string {
    const id = cleanText(textIn(row, this.#all(role)[0]));
    if (!/^\d[.,]\d+E\+\d\d$/.test(id)) return id;
    throw invalidFile(
      `A spreadsheet has rounded the id ${quote(id)}. Format the column as text, and fill it in again.`,
    );
  }

  /** Drops a trailing separator: `1.2.` is the code `1.2`. */
  #codeOf(id: string): string {
    const { separator } = this.layout;
    return id.endsWith(separator) ? id.slice(0, -separator.length) : id;
  }

  #handleOf(id: string): string {
    return this.#isOwn && isUuid(id) ? handles.folder(id) : handles.external(id);
  }

  #keyOf(column: Column): string {
    return (column.point ?? this.stager.point).key;
  }

  #all(role: Column['role']): Column[] {
    return this.#byRole.get(role) ?? [];
  }
}
