import { FoldexError, quote } from '../../../common/errors.ts';
import type { Reader } from '../../../tree/db/reader.ts';
import { foldersOf, type Lineage, ownVariant } from '../../../tree/model/lineage.ts';
import type { Folder } from '../../../tree/model/model.ts';
import { externalIdTaken } from '../../../tree/rules/save-folder.ts';
import { equalTitles, hasTitle, isSlugTaken } from '../../../tree/rules/sibling-rules.ts';
import { childPages } from '../../../tree/traversal/walk.ts';
import type { ImportContext } from '../staging/import-context.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';

export const EQUAL_TITLES = 'Siblings with equal titles were kept apart by their ids';

/** Checks a folder that is about to change against the stored folders that the files do not have. */
export async function checkNeighbours(
  context: ImportContext,
  reader: Reader,
  { row, staged, before, after, hasStoredParent }: ChangedRow,
): Promise<void> {
  const { staging, schema, options, diagnostics } = context;
  const isInTheWay = async (other: Lineage | Folder | undefined): Promise<boolean> => {
    const folder = other && ('folder' in other ? other.folder : other);
    if (!folder || folder.id === after.id || staging.owns(folder.id)) return false;
    const above = options.prune && folder.kind !== 'file' ? foldersOf((await reader.lineage(folder)) ?? null) : [];
    return !above.some(({ id }) => staging.owns(id));
  };

  // A row that has no id of Foldex's was matched by these ids, so nothing else has them.
  if (staged.id ?? before) {
    const holders = [
      ...(after.externalId && after.externalId !== before?.externalId
        ? [[after.externalId, reader.byExternalId(after.externalId)] as const]
        : []),
      ...staged.variants.flatMap(({ identifier }) =>
        identifier ? [[identifier, reader.byIdentifier(identifier)] as const] : [],
      ),
    ];
    const found = await Promise.all(
      holders.map(async ([id, holder]) => ((await isInTheWay(await holder)) ? [id] : [])),
    );
    if (found.flat().length > 0) throw externalIdTaken(found.flat(), 'Keep them apart with --id-prefix.');
  }
  if (before && before.type !== after.type && schema.types.of(after.type).children) {
    for await (const page of childPages(reader.snapshot, { parentIds: [before.id] })) {
      for (const child of page) if (await isInTheWay(child)) schema.types.requireAllowedChild(after.type, child.type);
    }
  }
  if (!hasStoredParent) return;

  if (staged.name !== undefined && (await isInTheWay(await reader.childNamed(after.parentId, staged.name)))) {
    throw taken('name', staged.name);
  }
  for (const variant of staged.stored ? after.variants : []) {
    if (!(await isSlugTaken(reader, after, variant, variant.slug))) continue;
    for (const other of await reader.siblings(after.parentId, variant.slug))
      if (await isInTheWay(other)) throw taken('slug', variant.slug);
  }
  const keepsTitles =
    before?.parentId === after.parentId &&
    after.variants.every(({ key, title }) => ownVariant(before, key)?.title === title);
  for (const { sibling, point, title } of schema.settings.uniqueTitles && !keepsTitles
    ? await equalTitles(reader, after)
    : []) {
    const isOld = before?.parentId === after.parentId && hasTitle(before, point, title);
    const isNews = !staging.is(row, 'twin') && !isOld && (await isInTheWay(sibling));
    if (isNews) diagnostics.warn(staging.location(row), EQUAL_TITLES, quote(title));
    staging.mark(row, 'twin');
  }
}

interface ChangedRow {
  row: number;
  staged: StagedFolder;
  before: Folder | undefined;
  after: Folder;
  hasStoredParent: boolean;
}

function taken(what: 'name' | 'slug', text: string): FoldexError {
  const cure = 'Change that folder, or choose another parent with --under.';
  return new FoldexError(`${what}_taken`, `Another folder there has the ${what} ${quote(text)}. ${cure}`);
}
