import { comparableTitleIn } from '../../../text/equal-titles.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import { FOLDERS_ONLY } from '../../../tree/model/kinds.ts';
import { type Lineage, variantAt } from '../../../tree/model/lineage.ts';
import { walk } from '../../../tree/traversal/walk.ts';
import { invalidFile } from '../diagnostics.ts';

const MAX_BYTES = 64 * 1024 * 1024;

/** Finds folders by their title alone. No store has an index for that, so the first question walks the tree. */
export class FoldersByTitle {
  #ids: Promise<Map<string, string[]>> | undefined;

  /** The folders with this title at any depth below `under`, which has to be the same in every call. */
  async titled(context: ReadContext, under: Lineage | null, title: string): Promise<Lineage[]> {
    this.#ids ??= idsByTitle(context, under);
    const ids = (await this.#ids).get(comparableTitleIn(context.point.locale, title)) ?? [];
    return (await Promise.all(ids.map((id) => context.reader.lineage(id)))).filter((found) => found !== undefined);
  }
}

async function idsByTitle({ reader, point }: ReadContext, under: Lineage | null): Promise<Map<string, string[]>> {
  const ids = new Map<string, string[]>();
  let bytes = 0;
  for await (const batch of walk(reader, under, { kinds: FOLDERS_ONLY })) {
    for (const { folder } of batch) {
      const title = variantAt(folder, point)?.title;
      if (title === undefined) continue;
      const key = comparableTitleIn(point.locale, title);
      if (!ids.get(key)?.push(folder.id)) ids.set(key, [folder.id]);
      bytes += 200 + 2 * key.length;
    }
    if (bytes > MAX_BYTES)
      throw invalidFile('The tree has too many folders for --partial-paths. Write whole title paths, or ids.');
  }
  return ids;
}
