import { FoldexError } from '../../../common/errors.ts';
import { NumberList } from '../../storage/number-list.ts';
import type { Scratch } from '../../storage/scratch-file.ts';
import { TextIndex } from '../../storage/text-index.ts';
import { TextList } from '../../storage/text-list.ts';
import type { SourceLocation } from '../diagnostics.ts';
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
  readonly keySets = new KeySets();
  readonly #entries: TextList;
  readonly #soleIds: TextList;
  readonly #entryNumbers = new NumberList();
  readonly #lines = new NumberList(0);
  readonly #files = new NumberList(0);
  readonly #flags = new NumberList(0);
  readonly #folderIds: TextIndex;
  readonly #rowsByFolder = new NumberList(NONE);
  readonly #foldersByRow = new NumberList(NONE);

  constructor(scratch: Scratch) {
    this.#entries = new TextList(scratch.file());
    this.#soleIds = new TextList(scratch.file());
    this.handles = new TextIndex(scratch.file());
    this.#folderIds = new TextIndex(scratch.file());
  }

  get size(): number {
    return this.#entryNumbers.length;
  }

  /** Adds a row, or replaces one. */
  put(location: SourceLocation, staged: StagedFolder, row: number = this.size): number {
    if (row >= MAX_ROWS) {
      throw new FoldexError(
        'too_large',
        `An import takes up to ${MAX_ROWS.toLocaleString('en')} folders. Split the file.`,
      );
    }
    this.#entryNumbers.set(row, this.#entries.push(JSON.stringify(staged)));
    this.#soleIds.push(staged.name === undefined && staged.id === undefined ? (staged.externalId ?? '') : '');
    this.#lines.set(row, location.line);
    if (location.file > 0) this.#files.set(row, location.file);
    const keys = staged.variants.filter(({ title }) => title !== undefined && !staged.stored).map(({ key }) => key);
    this.titled.set(row, this.keySets.numberOf(keys));
    return row;
  }

  staged(row: number): StagedFolder {
    return JSON.parse(this.#entries.get(this.#entryNumbers.get(row)));
  }

  /** The row's external id if it has neither a folder id nor a name, or else ''. Much cheaper than `entry`. */
  soleId(row: number): string {
    return this.#soleIds.get(this.#entryNumbers.get(row));
  }

  bytesOf(row: number): number {
    return this.#entries.bytesOf(this.#entryNumbers.get(row));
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
  match(row: number, folderId: string): void {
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
