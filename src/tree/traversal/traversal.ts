import type { Reader } from '../db/reader.ts';
import type { NodeKind } from '../model/kinds.ts';
import { below, type Lineage } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { childPages } from './walk.ts';

const PAGE = 250;

/** An open folder: its id, the position of the last child visited, and a note of the visitor's. Plain JSON. */
export interface Frame<Note> {
  id: string;
  after?: string;
  note: Note;
}

export type Visit<Note> =
  /** A child of the open folder, with that folder's note. `open` goes down into it. */
  | { kind: 'child'; lineage: Lineage; note: Note }
  /** The open folder has no more children, and is closed. */
  | { kind: 'end'; lineage: Lineage; note: Note };

/**
 * A depth-first walk in the manual order. All its state is in `stack`, so it can go on in a later transaction,
 * whatever has happened to the tree by then.
 */
export class Traversal<Note> {
  readonly #pages = new Map<Frame<Note>, { rest: Folder[]; more: AsyncGenerator<Folder[]> }>();

  /** `prefetch` sees each page of children first, to fetch what their visits will need in one go. */
  constructor(
    private readonly reader: Reader,
    readonly stack: Frame<Note>[],
    private readonly prefetch?: (children: Folder[]) => Promise<unknown>,
    private readonly kinds?: readonly NodeKind[],
  ) {}

  open(id: string, note: Note): void {
    this.stack.push({ id, note });
  }

  async next(): Promise<Visit<Note> | undefined> {
    for (let frame = this.stack.at(-1); frame; frame = this.stack.at(-1)) {
      const lineage = await this.reader.ancestry(frame.id);
      const child = lineage && (await this.#nextChild(frame, lineage.folder));
      if (child) {
        frame.after = child.position;
        return { kind: 'child', lineage: below(lineage, child), note: frame.note };
      }
      this.stack.pop();
      this.#pages.delete(frame);
      if (lineage) return { kind: 'end', lineage, note: frame.note };
    }
    return undefined;
  }

  async #nextChild(frame: Frame<Note>, parent: Folder): Promise<Folder | undefined> {
    if (parent.height === 0) return undefined;
    const after = frame.after === undefined ? undefined : { parentId: parent.id, position: frame.after };
    const page = this.#pages.get(frame) ?? {
      rest: [],
      more: childPages(this.reader, { parentIds: [parent.id], kinds: this.kinds, after, limit: PAGE }),
    };
    this.#pages.set(frame, page);
    if (page.rest.length === 0) {
      const children: Folder[] = (await page.more.next()).value ?? [];
      await this.prefetch?.(children);
      page.rest = children.toReversed();
    }
    return page.rest.pop();
  }
}
