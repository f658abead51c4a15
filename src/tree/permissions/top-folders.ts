import type { ReadContext } from '../db/reader.ts';
import { findFolder } from '../folders/locate.ts';
import { below, type Lineage } from '../model/lineage.ts';
import { childPages } from '../traversal/walk.ts';
import { scopesOf } from './caller.ts';
import { canRead, readableVariants } from './visibility.ts';

/** The highest folders that a caller who is no admin can read: at the context's point, or with `atAnyPoint` at some. */
export async function topFolders(context: ReadContext, { atAnyPoint = false } = {}): Promise<Lineage[]> {
  const { reader, caller } = context;
  const isReadable = (lineage?: Lineage | null): lineage is Lineage =>
    !!lineage && (atAnyPoint ? readableVariants(context, lineage).length > 0 : canRead(context, lineage));
  const grants = caller.grants.filter(({ actions }) => actions.includes('read'));
  const refs = new Set(atAnyPoint ? grants.map(({ under }) => under) : scopesOf(caller, 'read', context.point));
  const granted = await Promise.all(
    [...refs].map((ref) => (ref.startsWith('/') ? findFolder(reader, ref) : reader.lineage(ref))),
  );
  if (refs.has('/')) {
    for await (const page of childPages(reader, { parentIds: [null] }))
      granted.push(...page.map((root) => below(null, root)));
  }
  const tops = granted.filter(isReadable).filter(({ parent }) => !isReadable(parent));
  return [...new Map(tops.map((top) => [top.folder.id, top])).values()];
}
