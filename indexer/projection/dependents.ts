import { rulesOf } from '../../src/search/document/property-rules.ts';
import { runsByAssociations } from '../../src/tree/associations/associations.ts';
import { itemsNamed } from '../../src/tree/associations/links.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { Lineage } from '../../src/tree/model/lineage.ts';
import { mentionKey } from '../../src/tree/model/lookup-keys.ts';
import { type Change, type Folder, TRASH } from '../../src/tree/model/model.ts';
import { ancestriesById, ancestriesOf } from './ancestries.ts';

/** The refs whose items are read at once. */
const REFS = 500;

/** The items that these refs name, in slices. */
export async function* namedItems(reader: Reader, refs: readonly string[]): AsyncGenerator<Lineage[]> {
  for (let at = 0; at < refs.length; at += REFS)
    yield* ancestriesOf(reader, await itemsNamed(reader, refs.slice(at, at + REFS)));
}

/** The items that these folders link, whose documents say where the folders are. */
export async function* linkedItems(reader: Reader, nodes: readonly Lineage[]): AsyncGenerator<Lineage[]> {
  const folders = nodes
    .map(({ folder }) => folder)
    .filter(({ kind, associationCount }) => !kind && associationCount > 0);
  for (const run of runsByAssociations(folders)) {
    yield* namedItems(reader, [...new Set((await reader.associationsOf(run)).map(({ ref }) => ref))]);
  }
}

/** The ids of the nodes that may include the text of one of these. */
export async function includerIds(reader: Reader, nodes: readonly Pick<Folder, 'id' | 'kind'>[]): Promise<string[]> {
  const ids = new Set<string>();
  for (const { id, kind } of rulesOf(reader.schema).includesText ? nodes : []) {
    for (const other of kind === 'file' ? await reader.snapshot.idsWithKey(mentionKey(id)) : []) ids.add(other);
  }
  return [...ids];
}

/** The ids of the content that a change touches, and of the nodes that it has left. */
export function contentIdsOf({ nodeKind, folderId, fields }: Change): string[] {
  if (nodeKind !== 'content' || folderId === null) return [];
  const left = fields.flatMap(({ field, from }) => (field === 'parentId' && typeof from === 'string' ? from : []));
  return [folderId, ...left.filter((id) => id !== TRASH)];
}

/** For each of these nodes, the nearest one at or above it that is not content. */
export async function* pagesOf(reader: Reader, ids: readonly string[]): AsyncGenerator<Lineage[]> {
  const seen = new Set<string>();
  for await (const nodes of ancestriesById(reader, [...new Set(ids)])) {
    yield nodes.flatMap((node) => {
      let page: Lineage | null = node;
      while (page?.folder.kind === 'content') page = page.parent;
      return page && !seen.has(page.folder.id) && seen.add(page.folder.id) ? page : [];
    });
  }
}
