import { LIMITS } from '../common/limits.ts';
import { listFoldersOf } from '../tree/associations/folders-of-ref.ts';
import type { ReadContext } from '../tree/db/reader.ts';
import { viewAfterWrite, viewsOf } from '../tree/folders/views.ts';
import type { Lineage } from '../tree/model/lineage.ts';
import { canRead, readablePoints } from '../tree/permissions/visibility.ts';
import { referrersOf, referringProperties } from '../tree/rules/references.ts';
import type { Usage } from './requests.ts';

/** The folders that link a file at the point, and the nodes that refer to it at any, as far as the caller may read. */
export async function usageOf(context: ReadContext, { folder: { id, externalId } }: Lineage): Promise<Usage> {
  const refs = externalId === null ? [id] : [id, externalId];
  const pages = await Promise.all(refs.map((ref) => listFoldersOf(context, ref, { limit: LIMITS.items })));
  const linking = new Map(pages.flatMap(({ items }) => items).map((lineage) => [lineage.folder.id, lineage]));
  const referrers = (await referrersOf(context.reader, id))
    .map((lineage) => ({ lineage, via: referringProperties(context, lineage, id) }))
    .filter(({ via }) => via.length > 0);
  const references = referrers.slice(0, LIMITS.items).map(async ({ lineage, via }) => {
    const point = canRead(context, lineage) ? context.point : (readablePoints(context, lineage)[0] ?? context.point);
    return { ...(await viewAfterWrite({ ...context, point }, lineage)), via };
  });
  return {
    folders: await viewsOf(context, [...linking.values()]),
    references: await Promise.all(references),
    isComplete: referrers.length <= LIMITS.items && pages.every(({ nextCursor }) => nextCursor === null),
  };
}
