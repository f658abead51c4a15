import { requireWithin } from '../../../common/limits.ts';
import { parse } from '../../../common/parse.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import type { WriteContext } from '../../../tree/db/transaction.ts';
import { createFolder } from '../../../tree/folders/create-folder.ts';
import { requireParent } from '../../../tree/folders/locate.ts';
import { Title } from '../../../tree/model/requests.ts';
import { requireRight, requireRightToChange } from '../../../tree/permissions/rights.ts';
import { childrenTitled } from '../../../tree/rules/sibling-rules.ts';
import type { ImportOptions } from '../../options.ts';
import { invalidFile, type SourceLocation } from '../diagnostics.ts';
import { type LinkTarget, unknownTarget } from './link-cell.ts';

/** A folder that rows name, with the first of them. One that is still to be created gets its id then. */
export interface Category extends SourceLocation, Pick<LinkTarget, 'text' | 'missing'> {
  folderId?: string;
}

/** The same for all targets that mean one folder. */
export function categoryKey({ folderId, missing }: LinkTarget): string {
  return folderId ?? JSON.stringify(missing).toLowerCase();
}

/** Refuses a category that is unknown, unless it is to be created and can be. */
export function requireUsable(
  target: LinkTarget,
  options: Pick<ImportOptions, 'createParents' | 'partialPaths'>,
): void {
  if (target.folderId) return;
  if (!options.createParents || !target.missing) throw invalidFile(unknownTarget(target, options));
  for (const title of target.missing.titles) parse(Title, title);
}

/** Checks the rights and the limit for a category that gains this many refs. */
export async function checkCategory(
  context: ReadContext,
  { folderId, missing }: Category,
  gain: number,
): Promise<void> {
  const lineage = await requireParent(context, folderId ?? missing?.parentId);
  if (missing) requireRight(context, 'create', lineage);
  requireRightToChange(context, lineage, { field: 'association' });
  requireWithin(
    'associations',
    (missing ? 0 : (lineage?.folder.associationCount ?? 0)) + gain,
    "The number of the folder's associations",
  );
}

/** Creates what is still missing of a category's path, and resolves to its id. */
export async function createCategory(writeContext: WriteContext, { missing }: Category): Promise<string> {
  let parent = missing?.parentId ?? null;
  for (const title of missing?.titles ?? []) {
    const [existing] = await childrenTitled(writeContext.reader, parent, writeContext.point, title);
    parent = existing?.id ?? (await createFolder(writeContext, { title, parent })).folder.id;
  }
  return parent ?? '';
}
