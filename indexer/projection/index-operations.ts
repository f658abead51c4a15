import type { Point } from '../../src/dimensions/space.ts';
import type { DocumentKey, IndexOperation } from '../../src/search/engine/indices.ts';
import { type Reader, topOf } from '../../src/tree/db/reader.ts';
import { type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association, Folder } from '../../src/tree/model/model.ts';
import { inBatches } from '../bulk/batches.ts';
import { ancestriesById, ancestriesOf } from './ancestries.ts';
import { project } from './project.ts';

/** The most associations that are read at once, unless one folder has more. */
const ASSOCIATIONS = 10_000;

/**
 * What the index should hold for these folders, projected one at a time. A point where a folder has no variant to
 * read is left out: either it never had a document there, or the change that removed the variant deletes it.
 */
export async function* operationsOf(
  reader: Reader,
  lineages: readonly Lineage[],
  points: readonly Point[],
  source: Pick<Reader, 'associationsOf'> = reader,
): AsyncGenerator<IndexOperation> {
  for await (const slice of inBatches(lineages, ({ folder }) => folder.associationCount / ASSOCIATIONS)) {
    const associations = new Map<string, Association[]>();
    for (const association of await source.associationsOf(slice.map(({ folder }) => folder))) {
      if (!associations.get(association.folderId)?.push(association))
        associations.set(association.folderId, [association]);
    }
    for (const point of points) {
      for (const lineage of slice) {
        const { folder } = lineage;
        if (!variantAt(folder, point)) continue;
        const isLive = topOf(lineage).parentId === null;
        const document = isLive ? project(lineage, associations.get(folder.id) ?? [], point, reader.schema) : null;
        yield { point: point.key, id: folder.id, document };
      }
    }
  }
}

/** `operationsOf` for folders whose ancestors have yet to be read. */
export async function* operationsOfFolders(
  reader: Reader,
  folders: readonly Folder[],
  points: readonly Point[],
): AsyncGenerator<IndexOperation> {
  for await (const lineages of ancestriesOf(reader, folders)) yield* operationsOf(reader, lineages, points);
}

/** An operation for each key: the folder's document, or a tombstone if it has none there. */
export async function* operationsAt(reader: Reader, keys: readonly DocumentKey[]): AsyncGenerator<IndexOperation> {
  for (const point of keys.length > 0 ? reader.schema.space.points : []) {
    const left = new Set(keys.filter((key) => key.point === point.key).map(({ id }) => id));
    for await (const lineages of ancestriesById(reader, [...left])) {
      for await (const operation of operationsOf(reader, lineages, [point])) {
        left.delete(operation.id);
        yield operation;
      }
    }
    for (const id of left) yield { point: point.key, id, document: null };
  }
}

/** A document's key as one string, for maps and sets. */
export function keyText({ point, id }: DocumentKey): string {
  return `${point} ${id}`;
}
