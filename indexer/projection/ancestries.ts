import { LIMITS } from '../../src/common/limits.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import { below, type Lineage } from '../../src/tree/model/lineage.ts';
import { type Folder, TRASH } from '../../src/tree/model/model.ts';

/** The ancestors of so few parents are read in one query. More are read level by level, bounded by bytes. */
const FEW_PARENTS = 8;

/** Gives a folder that is at hand, so that it need not be read. */
type Peek = (id: string) => Folder | undefined;

/** The ancestry of each folder, live or trashed, in slices whose ancestors fit in memory. The order is not kept. */
export async function* ancestriesOf(
  reader: Reader,
  folders: readonly Folder[],
  peek?: Peek,
  level = 0,
): AsyncGenerator<Lineage[]> {
  const byParent = new Map<string | null, Folder[]>();
  for (const folder of folders)
    if (!byParent.get(folder.parentId)?.push(folder)) byParent.set(folder.parentId, [folder]);
  // The bound on the level ends the recursion in a damaged store whose parents form cycles.
  if (byParent.size <= FEW_PARENTS || level > LIMITS.depth) {
    const groups = [...byParent.values()].map(async (siblings) => {
      const first = await reader.ancestry(siblings[0] as Folder);
      return first ? siblings.map((child) => below(first.parent, child)) : [];
    });
    yield (await Promise.all(groups)).flat();
    return;
  }
  const parentIds = [...byParent.keys()].filter((id): id is string => id !== null && id !== TRASH);
  for await (const parents of ancestriesById(reader, parentIds, peek, level + 1)) {
    yield parents.flatMap((parent) => (byParent.get(parent.folder.id) ?? []).map((child) => below(parent, child)));
    for (const { folder } of parents) byParent.delete(folder.id);
  }
  yield [...byParent.values()].flat().map((top) => below(null, top));
}

/** `ancestriesOf` those of `ids` that exist. */
export async function* ancestriesById(
  reader: Reader,
  ids: readonly string[],
  peek?: Peek,
  level = 0,
): AsyncGenerator<Lineage[]> {
  const [atHand, missing]: [Folder[], string[]] = [[], []];
  for (const id of ids) {
    const folder = peek?.(id);
    if (folder) atHand.push(folder);
    else missing.push(id);
  }
  if (atHand.length > 0) yield* ancestriesOf(reader, atHand, peek, level);
  for await (const folders of reader.folderRuns(missing)) yield* ancestriesOf(reader, folders, peek, level);
}
