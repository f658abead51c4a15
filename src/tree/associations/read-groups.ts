import { LIMITS } from '../../common/limits.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import type { AssociationQuery } from '../db/store.ts';
import { holdsFor, type Lineage, variantAt } from '../model/lineage.ts';
import type { Association } from '../model/model.ts';
import { canRead } from '../permissions/visibility.ts';

/** Of one folder's associations, those that hold at the point. The folder is given if the caller can read it and any holds. */
export async function holderOf(
  context: ReadContext,
  group: readonly Association[],
): Promise<{ holder?: Lineage; holding: Association[] }> {
  const lineage = await context.reader.lineage(group[0]?.folderId ?? '');
  const variant = lineage && canRead(context, lineage) && variantAt(lineage.folder, context.point);
  const holding = variant ? group.filter((association) => holdsFor(association, variant)) : [];
  return { holder: holding.length > 0 ? lineage : undefined, holding };
}

/** Batches of groups, each with all associations of one folder and ref. */
export async function* grouped(
  reader: Reader,
  query: AssociationQuery,
  wanted: number,
): AsyncGenerator<Association[][]> {
  const limit = wanted + LIMITS.points + 3;
  for (let { after } = query; ; ) {
    const page = await reader.associations({ ...query, after, limit });
    const groups: Association[][] = [];
    for (const [index, association] of page.entries()) {
      const previous = page[index - 1];
      if (previous?.folderId === association.folderId && previous.ref === association.ref)
        groups.at(-1)?.push(association);
      else groups.push([association]);
    }
    if (page.length < limit) return yield groups;
    // The limit may have cut the last group short, so the next page starts with it.
    yield groups.slice(0, -1);
    after = groups.at(-2)?.[0];
  }
}
