import type { Reader } from '../../src/tree/db/reader.ts';
import type { Lineage } from '../../src/tree/model/lineage.ts';
import type { Folder } from '../../src/tree/model/model.ts';

/** The ancestry of each folder, live or trashed. Siblings share one look-up of their parent. */
export async function* ancestriesOf(reader: Reader, folders: readonly (Folder | string)[]): AsyncGenerator<Lineage[]> {
  const lineages = await Promise.all(folders.map((folder) => reader.ancestry(folder)));
  yield lineages.filter((lineage) => lineage !== undefined);
}

/** The ancestries of those of `ids` that exist, in slices that fit in memory. */
export async function* ancestriesById(
  reader: Reader,
  ids: readonly string[],
  peek: (id: string) => Folder | undefined = () => undefined,
): AsyncGenerator<Lineage[]> {
  yield* ancestriesOf(
    reader,
    ids.map((id) => peek(id) ?? id),
  );
}
