import type { Reader } from '../../tree/db/reader.ts';
import { FOLDERS_ONLY } from '../../tree/model/kinds.ts';
import { foldersOf } from '../../tree/model/lineage.ts';
import type { Hidden } from '../../tree/schedules/timetable.ts';
import { childPages } from '../../tree/traversal/walk.ts';
import { any, type Condition, is } from '../engine/condition.ts';
import type { HitKind } from '../requests.ts';

/** For each folder with a hidden one below it, and for `null`, the ids of its subfolders that are not hidden. */
type Outline = ReadonlyMap<string | null, readonly string[]>;

/** Where hits count: a folder at its place in the tree; an item at its home and in each folder that links it. */
export class Places {
  readonly hasFolders: boolean;
  readonly hasItems: boolean;

  constructor(
    kinds: readonly HitKind[],
    private readonly outline: Outline = new Map(),
  ) {
    this.hasFolders = kinds.includes('folder');
    this.hasItems = kinds.some((kind) => kind !== 'folder');
  }

  in(id: string): Condition {
    return this.#either(is('parentId', [id]), is('folderIds', [id]));
  }

  under(id: string): Condition {
    return this.#either(is('ancestorIds', [id]), this.itemsUnder(id));
  }

  /** A link from a hidden folder does not count, so this goes around those. */
  itemsUnder(id: string): Condition {
    const [partly, whole] = [[] as string[], [] as string[]];
    for (const open = [id]; open.length > 0; ) {
      const next = open.pop() as string;
      const children = this.outline.get(next);
      (children ? partly : whole).push(next);
      for (const child of children ?? []) open.push(child);
    }
    return partly.length > 0 ? any([is('folderIds', partly), is('underIds', whole)]) : is('underIds', whole);
  }

  /** Whether a folder below this one is hidden. */
  isPartlyHidden(id: string): boolean {
    return this.outline.has(id);
  }

  partlyHiddenChildren(parentId: string | null): string[] {
    return this.outline.get(parentId)?.filter((id) => this.isPartlyHidden(id)) ?? [];
  }

  #either(ofFolders: Condition, ofItems: Condition): Condition {
    return any([...(this.hasFolders ? [ofFolders] : []), ...(this.hasItems ? [ofItems] : [])]);
  }
}

const outlines = new WeakMap<Hidden, { commitId: string; outline: Outline }>();

export async function outlineOf(reader: Reader, hidden: Hidden): Promise<Outline> {
  const { commitId } = reader.head;
  const known = outlines.get(hidden);
  if (known?.commitId === commitId) return known.outline;
  const outline = new Map<string | null, string[]>();
  const parentIds = [...hidden.byParent].flatMap(([id, nodes]) => (nodes.some(({ kind }) => !kind) ? [id] : []));
  for (const parent of await Promise.all(parentIds.map((id) => (id === null ? null : reader.lineage(id))))) {
    if (parent !== undefined) for (const id of [null, ...foldersOf(parent).map(({ id }) => id)]) outline.set(id, []);
  }
  const hiddenIds = new Set(hidden.ids);
  for await (const children of childPages(reader.snapshot, { parentIds: [...outline.keys()], kinds: FOLDERS_ONLY })) {
    for (const { id, parentId } of children) if (!hiddenIds.has(id)) outline.get(parentId)?.push(id);
  }
  outlines.set(hidden, { commitId, outline });
  return outline;
}
