import { FoldexError } from '../../../common/errors.ts';
import { NumberList } from '../../storage/number-list.ts';
import type { Scratch } from '../../storage/scratch-file.ts';
import { TextIndex } from '../../storage/text-index.ts';
import { TextList } from '../../storage/text-list.ts';
import { requireImportSize, type SourceLocation } from '../diagnostics.ts';
import { KeySets } from './key-sets.ts';
import type { StagedFolder } from './staged-folder.ts';

/** No row. As a parent, it means the top level. */
export const NONE = -1;
const MAX_ROWS = 10_000_000;

export const FLAGS = {
  /** The row is a stored folder that is only an ancestor of imported rows, and is never changed. */
  anchor: 1,
  /** The row is a step of another row's path, and has no line of its own. */
  implied: 2,
  /** The file does not say where it belongs, so an existing folder stays where it is. */
  unplaced: 4,
  /** The row has no reliable id: match it by name or title. */
  loose: 8,
  /** The plan has found that the row needs a write. */
  pending: 16,
  /** The row will have the same title as a sibling. */
  twin: 32,
  /** The id in the file is that of a purged folder, whose history the caller must not inherit. */
  needsNewId: 64,
  /** The record's `--link` cell has categories that do not link it yet, or lacks some that do. */
  gainsLinks: 128,
  losesLinks: 256,
} as const;

type Flag = keyof typeof FLAGS;

/** The tree that the files describe, as numbered rows. Texts are on disk, so a row takes about 100 bytes of memory. */
export class StagingTable {
  readonly parents = new NumberList(NONE);
  /** The number of the handle by which a row names its parent. */
  readonly parentHandles = new NumberList(NONE);
  readonly handles: TextIndex;
  readonly rowsByHandle = new NumberList(NONE);
  /** The points at which each row has a title. */
  readonly titled = new NumberList(0);
  /** With `--order`: the value by which each row is sorted among its siblings. Rows without one go last. */
  readonly positions = new NumberList(Infinity, Float64Array);
  /** With `--create-parents`: the title or the parent of a missing row, by its handle's number. */
  readonly missingRows = new Map<number, { title?: string; parent?: string | null }>();
  readonly keySets = new KeySets();
  readonly #rows: TextList;
  readonly #soleIds: TextList;
  readonly #textNumbers = new NumberList();
  readonly #lines = new NumberList(0);
  readonly #files = new NumberList(0);
  readonly #storedBytes = new NumberList(0);
  readonly #flags = new NumberList(0);
  readonly #folderIds: TextIndex;
  readonly #rowsByFolder = new NumberList(NONE);
  readonly #foldersByRow = new NumberList(NONE);
  #characters = 0;

  constructor(scratch: Scratch) {
    this.#rows = new TextList(scratch.file());
    this.#soleIds = new TextList(scratch.file());
    this.handles = new TextIndex(scratch.file());
    this.#folderIds = new TextIndex(scratch.file());
  }

  get size(): number {
    return this.#textNumbers.length;
  }

  /** Adds a row, or replaces one. */
  put(location: SourceLocation, staged: StagedFolder, row: number = this.size): number {
    if (row >= MAX_ROWS) {
      throw new FoldexError(
        'too_large',
        `An import takes up to ${MAX_ROWS.toLocaleString('en')} folders. Split the file.`,
      );
    }
    const json = JSON.stringify(staged);
    // Languages and shared texts multiply a file, so the staged rows have a limit of their own.
    this.#characters += json.length;
    requireImportSize(this.#characters / 4);
    this.#textNumbers.set(row, this.#rows.push(json));
    this.#soleIds.push(staged.name === undefined && staged.id === undefined ? (staged.externalId ?? '') : '');
    if (staged.position !== undefined) this.positions.set(row, staged.position);
    this.#lines.set(row, location.line);
    if (location.file > 0) this.#files.set(row, location.file);
    const keys = staged.variants.filter(({ title }) => title !== undefined && !staged.stored).map(({ key }) => key);
    this.titled.set(row, this.keySets.numberOf(keys));
    return row;
  }

  staged(row: number): StagedFolder {
    return JSON.parse(this.#rows.get(this.#textNumbers.get(row)));
  }

  /** The row's external id if it has neither a folder id nor a name, or else ''. Much cheaper than `staged`. */
  soleId(row: number): string {
    return this.#soleIds.get(this.#textNumbers.get(row));
  }

  /** The size of the row and of the stored folder that it matches, by which batches are cut. */
  bytesOf(row: number): number {
    return this.#rows.bytesOf(this.#textNumbers.get(row)) + this.#storedBytes.get(row);
  }

  location(row: number): SourceLocation {
    return { file: this.#files.get(row), line: this.#lines.get(row) };
  }

  is(row: number, flag: Flag): boolean {
    return (this.#flags.get(row) & FLAGS[flag]) !== 0;
  }

  mark(row: number, flag: Flag, isSet = true): void {
    this.#flags.set(row, isSet ? this.#flags.get(row) | FLAGS[flag] : this.#flags.get(row) & ~FLAGS[flag]);
  }

  rowNamed(handle: string): number {
    return this.rowsByHandle.get(this.handles.find(handle));
  }

  /** Notes that the row is this stored folder. */
  match(row: number, folderId: string, bytes = 0): void {
    if (bytes > 0) this.#storedBytes.set(row, bytes);
    const number = this.#folderIds.add(folderId);
    this.#foldersByRow.set(row, number);
    if (!this.owns(folderId)) this.#rowsByFolder.set(number, row);
  }

  folderId(row: number): string | undefined {
    const number = this.#foldersByRow.get(row);
    return number === NONE ? undefined : this.#folderIds.text(number);
  }

  rowOf(folderId: string): number {
    return this.#rowsByFolder.get(this.#folderIds.find(folderId));
  }

  /** Whether the files have this stored folder as a row of their own. */
  owns(folderId: string): boolean {
    const row = this.rowOf(folderId);
    return row !== NONE && !this.is(row, 'anchor');
  }
}
