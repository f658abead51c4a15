import type { Point } from '../../src/dimensions/space.ts';
import type { DocumentKey, IndexOperation } from '../../src/search/engine/indices.ts';
import { type Reader, topOf } from '../../src/tree/db/reader.ts';
import { type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association, Folder } from '../../src/tree/model/model.ts';
import { project } from './project.ts';

/** The ancestry of each folder, live or trashed. Siblings share one look-up of their parent. */
export async function ancestries(reader: Reader, folders: readonly (Folder | string)[]): Promise<Lineage[]> {
  const lineages = await Promise.all(folders.map((folder) => reader.ancestry(folder)));
  return lineages.filter((lineage) => lineage !== undefined);
}

/**
 * What the index should hold for these folders, made one by one as it is asked for. There is no entry where a folder
 * has no variant to read: either it never had a document there, or the change that took the variant sees to it.
 */
export async function operationsOf(
  reader: Reader,
  lineages: readonly Lineage[],
  points: readonly Point[],
): Promise<Iterable<IndexOperation>> {
  const associations = new Map<string, Association[]>();
  for (const association of await reader.associationsOf(lineages.map(({ folder }) => folder))) {
    const { folderId } = association;
    (associations.get(folderId) ?? associations.set(folderId, []).get(folderId))?.push(association);
  }
  return (function* () {
    for (const point of points) {
      for (const lineage of lineages) {
        const { folder } = lineage;
        if (!variantAt(folder, point)) continue;
        const isLive = topOf(lineage).parentId === null;
        const document = isLive ? project(lineage, associations.get(folder.id) ?? [], point, reader.schema) : null;
        yield { point: point.key, id: folder.id, document };
      }
    }
  })();
}

/** An entry for each address, whatever has become of its folder. */
export async function operationsAt(reader: Reader, addresses: readonly DocumentKey[]): Promise<IndexOperation[]> {
  const entries: IndexOperation[] = [];
  for (const point of reader.schema.space.points) {
    const ids = [...new Set(addresses.filter((address) => address.point === point.key).map(({ id }) => id))];
    if (ids.length === 0) continue;
    const found = [...(await operationsOf(reader, await ancestries(reader, ids), [point]))];
    const documents = new Map(found.map(({ id, document }) => [id, document]));
    for (const id of ids) entries.push({ point: point.key, id, document: documents.get(id) ?? null });
  }
  return entries;
}
