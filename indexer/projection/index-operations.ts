import type { Point } from '../../src/dimensions/space.ts';
import type { DocumentKey, IndexOperation } from '../../src/search/engine/indices.ts';
import { topOf } from '../../src/tree/db/reader.ts';
import { type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association, Folder } from '../../src/tree/model/model.ts';
import { inBatches } from '../bulk/batches.ts';
import { ancestriesById, ancestriesOf } from './ancestries.ts';
import { projectorOf } from './project-alike.ts';
import { inputsOf, type Source } from './read-inputs.ts';

/** The most associations that are read at once, unless one folder has more. */
const ASSOCIATIONS = 10_000;

/**
 * What the index should hold for these folders, projected one at a time. A point where a folder has no variant to
 * read is left out: either it never had a document there, or the change that removed the variant deletes it.
 */
export async function* operationsOf(
  source: Source,
  lineages: readonly Lineage[],
  points: readonly Point[],
): AsyncGenerator<IndexOperation> {
  const { reader, cached = reader } = source;
  const hits = lineages.filter(({ folder }) => folder.kind !== 'content');
  for (const slice of inBatches(hits, ({ folder }) => folder.associationCount / ASSOCIATIONS)) {
    const associations = new Map<string, Association[]>();
    const live = new Set(slice.filter((lineage) => topOf(lineage).parentId === null));
    const [own, inputsFor] = await Promise.all([
      cached.associationsOf(slice.map(({ folder }) => folder)),
      inputsOf(source, [...live]),
    ]);
    for (const association of own) {
      if (!associations.get(association.folderId)?.push(association))
        associations.set(association.folderId, [association]);
    }
    for (const lineage of slice) {
      const { folder } = lineage;
      const inputsAt = inputsFor(lineage);
      const projectAt = projectorOf(lineage, associations.get(folder.id) ?? [], reader.schema);
      for (const point of points) {
        if (!variantAt(folder, point)) continue;
        const inputs = live.has(lineage) ? inputsAt(point) : undefined;
        const document = inputs ? projectAt(point, inputs instanceof Promise ? await inputs : inputs) : null;
        yield { point: point.key, id: folder.id, document };
      }
    }
  }
}

/** `operationsOf` for folders whose ancestors have yet to be read. */
export async function* operationsOfFolders(
  source: Source,
  folders: readonly Folder[],
  points: readonly Point[],
): AsyncGenerator<IndexOperation> {
  for await (const lineages of ancestriesOf(source.reader, folders)) yield* operationsOf(source, lineages, points);
}

/** An operation for each key: the folder's document, or a tombstone if it has none there. */
export async function* operationsAt(source: Source, keys: readonly DocumentKey[]): AsyncGenerator<IndexOperation> {
  const { reader } = source;
  for (const point of keys.length > 0 ? reader.schema.space.points : []) {
    const left = new Set(keys.filter((key) => key.point === point.key).map(({ id }) => id));
    for await (const lineages of ancestriesById(reader, [...left])) {
      for await (const operation of operationsOf(source, lineages, [point])) {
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
