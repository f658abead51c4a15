import type { Reader } from '../../tree/db/reader.ts';
import type { Tree } from '../../tree/db/tree.ts';
import { revisionsOf } from '../../tree/model/file.ts';
import type { Folder, Variant } from '../../tree/model/model.ts';
import { TRASH_PIECE, type TrashPiece } from '../../tree/trash/trash.ts';
import { isInTrashedVariant } from '../../tree/trash/trashed-refs.ts';

const PAGE = 1000;

/** Every stored file, the trashed ones too, in pages. Each page has a snapshot of its own. */
export async function* storedFiles(tree: Tree): AsyncGenerator<Folder[]> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const start: string = after;
    const page = await tree.read(({ snapshot }) => snapshot.scan(start, PAGE));
    yield page.filter(({ kind }) => kind === 'file');
    after = page.at(-1)?.id;
  }
}

/** The variants of files that lie in the trash by themselves. */
async function* removedVariants(tree: Tree): AsyncGenerator<{ folderId: string; variant: Variant }> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const range = { after, containing: '"uploadedAt"', limit: PAGE, isBounded: true };
    const page: { id: string; value: TrashPiece }[] = await tree.store.records.list<TrashPiece>(TRASH_PIECE, range);
    for (const { value } of page) if (value.kind === 'variant') yield value;
    after = page.at(-1)?.id;
  }
}

function hashesIn({ file }: Variant): string[] {
  return file ? revisionsOf(file).map(({ hash }) => hash) : [];
}

/** Every hash that a live or trashed revision names, with the id of one file that names it. */
export async function namedHashes(tree: Tree): Promise<Map<string, string>> {
  const named = new Map<string, string>();
  for await (const { folderId, variant } of removedVariants(tree))
    for (const hash of hashesIn(variant)) named.set(hash, folderId);
  for await (const files of storedFiles(tree))
    for (const { id, variants } of files) for (const hash of variants.flatMap(hashesIn)) named.set(hash, id);
  return named;
}

/** Those of the hashes that no revision names now. */
export async function unnamedAmong(tree: Tree, hashes: readonly string[]): Promise<string[]> {
  const areNamed = await tree.read((reader) => Promise.all(hashes.map((hash) => isNamed(reader, hash))));
  return hashes.filter((_, index) => !areNamed[index]);
}

async function isNamed(reader: Reader, hash: string): Promise<boolean> {
  return (await reader.holdersOf(hash)).length > 0 || (await isInTrashedVariant(reader, hash));
}
