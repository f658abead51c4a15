import { type Association, api, type Folder, type Input } from './api.ts';
import { isItem } from './kinds.ts';

export interface ItemLink extends Association {
  /** The file or record that the ref names, if Foldex holds it. */
  node?: Folder;
}

/** A page of a folder's associations in their order, each with its item. */
export async function loadLinks(
  input: Input<'listAssociations'>,
  signal: AbortSignal,
): Promise<{ items: ItemLink[]; nextCursor: string | null }> {
  const { items, nextCursor } = await api.listAssociations({ ...input, sort: 'position' }, { signal });
  if (items.length === 0) return { items, nextCursor };
  const folders = items.flatMap(({ ref }) => [`externalId:${ref}`, isId(ref) ? ref : `externalId:${ref}`]);
  const found = (await api.lookupFolders({ folders, dim: input.dim }, { signal })).items;
  const nodeAt = (index: number): Folder | undefined =>
    found.slice(2 * index, 2 * index + 2).find((node) => node && isItem(node)) ?? undefined;
  return { items: items.map((link, index) => ({ ...link, node: nodeAt(index) })), nextCursor };
}

export function isId(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
}
