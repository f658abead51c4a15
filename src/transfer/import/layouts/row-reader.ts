import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import { LIMITS } from '../../../common/limits.ts';
import type { PropertySettings } from '../../../schema/settings.ts';
import { isSlug, nameFrom } from '../../../text/names.ts';
import { cleanText } from '../../../text/title-path.ts';
import type { Json } from '../../../tree/model/model.ts';
import { type Column, isOwnTable } from '../columns/columns.ts';
import { itemsOf, jsonOrText } from '../columns/conventions.ts';
import { invalidFile } from '../diagnostics.ts';
import {
  type Cell,
  FaultyCell,
  Formatted,
  isObject,
  Numeral,
  plain,
  type Row,
  shownTextOf,
  textOf,
} from '../read/table.ts';
import { handles, type StagedFolder, type StagedVariant } from '../staging/staged-folder.ts';
import { type TableView, textIn } from './table-view.ts';

const POSITION_HEADER =
  /^(position|pos|(sort|menu|display|term)?order|sort(ing|index|key)?|sequence|seq|weight|rank|reihenfolge|sortierung|ordre|orden)$/;

/** One folder's titles, at one or more points. */
export type Titles = StagedVariant[];

/** What a layout knows of a row besides its parent. */
interface Placement {
  /** Further handles by which other rows refer to this one. */
  readonly handles?: readonly string[];
  readonly id?: string;
  readonly titles?: Titles;
  /** The row's place among its siblings, for `--order`. */
  readonly position?: number;
}

/** The columns that make the tree. In any other, an error that was saved as text stays a property's value. */
const SHAPING_ROLES: readonly Column['role'][] = ['id', 'title', 'path', 'level'];

function isSavedError(cell: Cell): boolean {
  return typeof cell === 'string' && /^#(DIV\/0!|N\/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!)$/.test(cell);
}

/** Reads what a table's row says of its folder, and stages it where the layout puts it. */
export class RowReader {
  /** The number of the current row in its table, from 0. */
  rowNumber = -1;
  readonly #byRole = new Map<Column['role'], Column[]>();
  readonly #spareTitles: Column[];
  readonly #fields: Column[];
  readonly #position: Column | undefined;
  readonly #isOwn: boolean;
  readonly #isWorkbook: boolean;
  /** In JSON, a key that an object lacks is no empty cell. */
  readonly #hasAllCells: boolean;

  constructor(private readonly view: TableView) {
    const { table, columns, options } = view;
    this.#isOwn = isOwnTable(table.headers);
    this.#isWorkbook = table.format === 'xlsx' || table.format === 'ods';
    this.#hasAllCells = !['json', 'jsonl', 'yaml'].includes(table.format);
    // A name is made from the first title, so the import's own point goes first.
    const isOther = (column: Column): number => Number(!this.#isOwn && this.keyOf(column) !== view.stager.point.key);
    for (const column of columns.toSorted((a, b) => isOther(a) - isOther(b))) {
      if (!this.#byRole.get(column.role)?.push(column)) this.#byRole.set(column.role, [column]);
    }
    this.#spareTitles = columns.filter(({ isSpare }) => isSpare);
    this.#fields = columns.filter(({ field, role }) => field && role !== 'ignored');
    this.#position = options.order ? view.propertyNamed(POSITION_HEADER) : undefined;
  }

  /** Moves on to the next row, and refuses one with cells that cannot be read. */
  begin({ cells }: Row): void {
    const { columns } = this.view;
    this.rowNumber += 1;
    const surplus = cells.length > columns.length && cells.slice(columns.length).map(textOf).find(Boolean);
    if (surplus)
      throw invalidFile(
        `${quote(surplus)} is past the last column. ${this.#isWorkbook ? 'Give its column a header.' : 'Quote cells that hold the delimiter.'}`,
      );
    const error =
      !this.#isOwn && columns.find(({ at, role }) => SHAPING_ROLES.includes(role) && isSavedError(cells[at]));
    if (error)
      throw invalidFile(`${quote(error.name)} has the spreadsheet's error ${textOf(cells[error.at])}. Correct it.`);
    if (!this.#isWorkbook) return;
    const faulty = cells.find((cell, at) => cell instanceof FaultyCell && columns[at]?.role !== 'ignored');
    if (faulty instanceof FaultyCell) throw invalidFile(faulty.fault);
  }

  /** `parent` is a handle, `null` at the top, or `undefined` when the file does not say. */
  add(row: Row, parent: string | null | undefined, placement: Placement = {}): void {
    const { id = this.idIn(row), titles = this.titlesIn(row), handles: others = [] } = placement;
    const own = id ? [this.handleOf(id)] : [];
    const staged = this.#stagedFolder(row, id, titles, placement.position);
    this.view.stager.add(row.line, staged, [...own, ...others.filter((handle) => handle !== own[0])], parent);
  }

  /** `steps` lead from the top down to the row's own titles. Other rows' paths call the row `lookup`, or by its title. */
  addAtPath(row: Row, steps: readonly Titles[], { lookup }: { lookup?: string } = {}): void {
    const id = this.idIn(row);
    const staged = this.#stagedFolder(row, id, steps.at(-1) ?? []);
    const named = steps.map((titles, at) => ({
      text: (at === steps.length - 1 && lookup) || (titles[0]?.title ?? ''),
      titles,
    }));
    this.view.stager.addAtPath(row.line, staged, id ? [this.handleOf(id)] : [], named);
  }

  idIn(row: Row, column: Column | undefined = this.#all('id')[0]): string {
    const id = cleanText(textIn(row, column));
    if (!/^\d([.,]\d+)?E\+\d\d$/.test(id)) return id;
    throw invalidFile(
      `A spreadsheet has rounded the id ${quote(id)}. Format the column as text, and fill it in again.`,
    );
  }

  titlesIn({ cells }: Row): Titles {
    const titles: Titles = [];
    const take = (column: Column): void => {
      const [key, title] = [this.keyOf(column), cleanText(shownTextOf(cells[column.at]))];
      if (title && !titles.some((other) => other.key === key)) titles.push({ key, title });
    };
    for (const column of this.#all('title')) take(column);
    for (const column of this.#spareTitles) if (column.point || titles.length === 0) take(column);
    return titles;
  }

  /** The `--link` cell. JSON may list the categories. */
  linksIn({ cells }: Row): string | undefined {
    const [column] = this.#all('link');
    if (!column) return undefined;
    const cell = cells[column.at];
    const items: Cell[] = Array.isArray(cell) ? cell : [cell];
    if (items.some(isObject))
      throw invalidFile(`${quote(column.name)} holds objects. List the categories as paths or ids.`);
    return items.map(shownTextOf).join('|').trim();
  }

  handleOf(id: string): string {
    return this.#isOwn && isUuid(id) ? handles.folder(id) : handles.external(id);
  }

  keyOf(column: Column): string {
    return (column.point ?? this.view.stager.point).key;
  }

  /** The cell as a property's value, before any conversion. With `--clear-empty`, an empty cell is `null`. */
  valueIn({ cells }: Row, { at, key = '', isJson }: Column): Json | undefined {
    const cell = cells[at];
    if (cell === undefined || cell === null || (typeof cell === 'string' && cell.trim() === ''))
      return this.view.options.clearEmpty && cells.length > 0 && (cell !== undefined || this.#hasAllCells)
        ? null
        : undefined;
    if (typeof cell === 'string') return isJson ? jsonOrText(cell) : cell.trim();
    if (!(cell instanceof Numeral)) return cell instanceof Formatted ? cell.text : (plain(cell) as Json);
    const declared = this.rulesFor(key)[0]?.type;
    const isExact = Math.abs(cell.value) <= Number.MAX_SAFE_INTEGER;
    const isNumber = declared ? declared === 'number' : isJson || (!this.#isWorkbook && isExact);
    return isNumber ? cell.value : cell.text;
  }

  rulesFor(key: string): PropertySettings[] {
    return this.view.stager.schema.types.all.flatMap(({ properties }) => properties.get(key) ?? []);
  }

  #stagedFolder(row: Row, id: string, titles: Titles, place?: number): StagedFolder {
    if (titles.length === 0 && !id)
      throw invalidFile('The row has neither an id nor a title. Fill it in, or remove it.');
    const text = (role: Column['role']): string | undefined => textIn(row, this.#all(role)[0]) || undefined;
    const variants = titles.map(({ key, title }): StagedVariant => ({ key, title, properties: undefined }));
    const variantAt = (key: string): StagedVariant =>
      variants.find((other) => other.key === key) ?? variants[variants.push({ key }) - 1] ?? { key };
    const usual = titles.length > 0 ? titles.map(({ key }) => key) : [this.view.stager.point.key];
    for (const column of this.#all('property')) {
      const value = this.valueIn(row, column);
      if (value === undefined || column.key === undefined) continue;
      for (const key of column.point ? [column.point.key] : usual) {
        const variant = variantAt(key);
        variant.properties ??= {};
        if (column.point || !Object.hasOwn(variant.properties, column.key)) variant.properties[column.key] = value;
      }
    }
    for (const column of this.#fields) {
      const value = this.valueIn(row, column);
      // Aliases and slugs are words of one language, so without one in the header they go to the first title.
      if (value !== undefined) this.#setField(variantAt(column.point?.key ?? usual[0] ?? ''), column, value, row.line);
    }
    const position = this.#positionIn(row) ?? place;
    const links = this.linksIn(row);
    if (!this.#isOwn) return { externalId: id || undefined, type: text('type'), variants, position, links };
    const folderId = isUuid(id) ? id.toLowerCase() : undefined;
    return {
      id: folderId,
      externalId: text('externalId'),
      name: text('name'),
      type: text('type'),
      variants,
      position,
      links,
    };
  }

  #setField(variant: StagedVariant, { field, point }: Column, value: Json, line: number): void {
    if (field === 'aliases') {
      const items = value === null ? [] : itemsOf({ type: 'text', list: true }, value);
      const aliases = items.flatMap((item) => (typeof item === 'object' ? [] : cleanText(String(item)) || []));
      if (point || !variant.aliases) variant.aliases = aliases;
    } else if (value !== null && typeof value !== 'object' && (point || !variant.slug)) {
      const text = String(value).slice(0, 1000).split('/').findLast(Boolean) ?? '';
      const decoded = cleanText(percentDecoded(text));
      variant.slug = isSlug(decoded) && decoded.length <= LIMITS.nameLength ? decoded : nameFrom(decoded);
      if (variant.slug !== decoded)
        this.view.stager.warn(
          line,
          'Slugs were changed to a-z, 0-9 and single hyphens',
          `${quote(text)} is ${variant.slug}`,
        );
    }
  }

  #positionIn(row: Row): number | undefined {
    const text = textIn(row, this.#position);
    if (text === '') return undefined;
    const position = Number(text.replace(',', '.'));
    if (Number.isFinite(position)) return position;
    throw invalidFile(
      `The position ${quote(text)} is not a number. Correct it, or leave the column out with --ignore.`,
    );
  }

  #all(role: Column['role']): Column[] {
    return this.#byRole.get(role) ?? [];
  }
}

/** Turns a path at each point into the titles of each step. The first path that is not empty gives the length. */
export function stepsFrom(paths: readonly { key: string; titles: string[] }[]): Titles[] {
  const filled = paths.filter(({ titles }) => titles.length > 0);
  const { length } = filled[0]?.titles ?? [];
  if (filled.some(({ titles }) => titles.length > length))
    throw invalidFile('The paths differ in length between the languages.');
  return Array.from({ length }, (_, at) =>
    filled.flatMap(({ key, titles }) => (titles[at] ? [{ key, title: titles[at] }] : [])),
  );
}

/** The steps, with `titles` in place of those that the last step has at the same points. */
export function withTitles(steps: readonly Titles[], titles: Titles): Titles[] {
  const rest = (steps.at(-1) ?? []).filter(({ key }) => !titles.some((title) => title.key === key));
  return [...steps.slice(0, -1), [...titles, ...rest]];
}

/** WordPress stores a slug that is not ASCII percent-encoded. */
function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
