import { LIMITS } from '../../src/common/limits.ts';
import type { Point } from '../../src/dimensions/space.ts';
import { branchOf, type FileFields } from '../../src/search/document/document.ts';
import { RANK_KINDS, RESERVED_KEYS, rankOf } from '../../src/search/document/values.ts';
import { FILE_KEYS } from '../../src/search/requests.ts';
import { byCodeUnit } from '../../src/text/collation.ts';
import { cut } from '../../src/text/tokens.ts';
import type { StoredExtraction, StoredFile } from '../../src/tree/model/file.ts';
import { holdsFor, isVisible, type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association, Folder, Variant } from '../../src/tree/model/model.ts';
import { termsOf } from '../../src/tree/permissions/item-filters.ts';

const METADATA_LENGTH = 20_000;

/** An association that names an item, with its live folder. */
export interface Link {
  readonly association: Association;
  readonly folder: Lineage;
}

export interface ProjectedItem {
  readonly folderIds: string[];
  readonly underIds: string[];
  readonly branches: string[];
  readonly file?: FileFields;
  readonly metadata: string[];
  readonly values: Record<string, string[]>;
  readonly ranks: Record<string, string[]>;
}

/** What an item's document has that a folder's has not: its places, what grants ask about it, and a file's facts. */
export function projectItem(
  { folder: item, parent }: Lineage,
  variant: Variant,
  point: Point,
  { links = [], extraction }: { readonly links?: readonly Link[]; readonly extraction?: StoredExtraction },
): ProjectedItem {
  const places = parent ? [parent] : [];
  for (const { association, folder } of links)
    if (isVisible(folder, point) && holdsFor(association, variantAt(folder.folder, point) as Variant))
      places.push(folder);
  const under = foldersAbove(places);

  const terms = termsOf(item, [variant]);
  const values: Record<string, string[]> = { [RESERVED_KEYS.terms]: terms };
  if (item.variants.length > 1) {
    const read = new Set(terms);
    values[RESERVED_KEYS.otherTerms] = termsOf(item, item.variants).filter((term) => !read.has(term));
  }
  const ranks = { [RESERVED_KEYS.kind]: [RANK_KINDS.text + item.kind] } as Record<string, string[]>;
  const file = variant.file && fileFieldsOf(variant.file, extraction);
  for (const [key, value] of Object.entries(file ?? {})) {
    const list = [...new Set([value].flat())];
    values[RESERVED_KEYS.file(key)] = list.map(String).filter((text) => Buffer.byteLength(text) <= LIMITS.keyBytes);
    ranks[RESERVED_KEYS.file(key)] = list.map((one) => rankOf(one, point.locale, 'keyword'));
  }
  if (variant.file) values[RESERVED_KEYS.family] = [`${variant.file.mediaType.split('/')[0]}/*`, '*/*'];
  return {
    folderIds: [...new Set(places.map(({ folder }) => folder.id))].sort(),
    underIds: under.map(({ id }) => id),
    branches: under.map(({ id, parentId }) => branchOf(parentId, id)),
    file,
    metadata: extraction ? describingTexts(extraction) : [],
    values,
    ranks,
  };
}

/** These folders and their ancestors, each once, by id. */
function foldersAbove(places: readonly Lineage[]): Folder[] {
  const byId = new Map<string, Folder>();
  for (const place of places)
    for (let at: Lineage | null = place; at && !byId.has(at.folder.id); at = at.parent)
      byId.set(at.folder.id, at.folder);
  return [...byId.values()].sort((a, b) => byCodeUnit(a.id, b.id));
}

function describingTexts({ metadata }: StoredExtraction): string[] {
  const { taken: _, ...described } = metadata ?? {};
  return Object.values(described)
    .flat()
    .flatMap((value) => (typeof value === 'string' ? cut(value, METADATA_LENGTH) : []));
}

function fileFieldsOf(file: StoredFile, extraction: StoredExtraction | undefined): FileFields {
  const facts: Record<string, unknown> = { ...extraction?.metadata, ...extraction, ...file };
  return Object.fromEntries(
    FILE_KEYS.flatMap((key) => ([facts[key] ?? []].flat().length > 0 ? [[key, facts[key]]] : [])),
  );
}
