import { resultOf } from '../jobs/result-of.ts';
import { Folders } from '../service/folder-service.ts';
import { type NeosNode, neosNode } from '../transfer/formats/neos-node.ts';
import type { ReadContext, Reader } from '../tree/db/reader.ts';
import { requireFolder, requireVisible } from '../tree/folders/locate.ts';
import { FOLDERS_ONLY } from '../tree/model/kinds.ts';
import { isVisible, type Lineage, variantAt } from '../tree/model/lineage.ts';
import type { Variant } from '../tree/model/model.ts';
import { may } from '../tree/permissions/caller.ts';
import { readableVariants } from '../tree/permissions/visibility.ts';
import { walk } from '../tree/traversal/walk.ts';
import { type NeosRequest, pointOf, refOf } from './request.ts';
import { nameOrder } from './sort-modes.ts';

type Nested = NeosNode & { children: Nested[] };

/** A subtree, with the variants at the point, the neutral ones (`none`), or all that the caller can read (`all`). */
export async function get(request: NeosRequest, token: string, sortMode = 'SORT_NATURAL'): Promise<Nested> {
  const ref = refOf(token);
  const isAll = request.dim === 'all';
  const byName = await request.tree.read((reader) => nameOrder(sortMode, scopeOf(request, reader).point.locale));
  if (request.settings.adoptOnEmpty && !isAll && request.dim !== 'none') await adoptIfMissing(request, ref);

  return request.tree.read(async (reader) => {
    const context = scopeOf(request, reader);
    const nodes = new Map<string | null, Nested>();
    const add = async (batch: Lineage[]): Promise<void> => {
      const associations = await reader.associationsOf(batch.map(({ folder }) => folder));
      for (const lineage of batch) {
        const { id, parentId } = lineage.folder;
        const variants = variantsOf(context, lineage, isAll);
        if (nodes.size > 0 && (variants.length === 0 || !nodes.has(parentId))) continue;
        const node = { ...neosNode(reader.schema, lineage, variants, associations, request.settings), children: [] };
        nodes.get(parentId)?.children.push(node);
        nodes.set(id, node);
      }
    };
    const top = await (isAll ? requireFolder : requireVisible)(context, ref);
    await add([top]);
    for await (const batch of walk(reader, top, { kinds: FOLDERS_ONLY })) await add(batch);
    for (const { children } of nodes.values()) children.sort((a, b) => byName(a.name, b.name));
    return nodes.get(top.folder.id) as Nested;
  });
}

function scopeOf(request: NeosRequest, reader: Reader): ReadContext {
  const { caller, dim } = request;
  const { space } = reader.schema;
  return {
    reader,
    caller,
    point: dim === 'all' ? space.defaultPoint : dim === 'none' ? space.neutral : pointOf(request, space),
  };
}

function variantsOf(context: ReadContext, lineage: Lineage, isAll: boolean): readonly Variant[] {
  const { folder } = lineage;
  if (isAll) return readableVariants(context, lineage);
  const variant = variantAt(folder, context.point);
  return variant ? [variant] : [];
}

/** Adopts the subtree from the default point, after each ancestor that is missing too. Does nothing if the caller may not adopt. */
async function adoptIfMissing(request: NeosRequest, ref: string): Promise<void> {
  const { tree, jobs, caller, dim } = request;
  const missing = await tree.read(async (reader) => {
    const context = scopeOf(request, reader);
    const top = await requireFolder(context, ref);
    const { defaultPoint } = reader.schema.space;
    const lineages: Lineage[] = [];
    for (let at: Lineage | null = top; at && !isVisible(at, context.point); at = at.parent) lineages.unshift(at);
    const isAllowed = (at: Lineage): boolean =>
      may(caller, 'adopt', at, context.point) && may(caller, 'read', at, defaultPoint);
    return isVisible(top, defaultPoint) && lineages.every(isAllowed) ? lineages.map(({ folder }) => folder.id) : [];
  });
  const folders = new Folders(tree, caller, { dim });
  for (const id of missing)
    await resultOf(jobs, (await folders.adopt(id, { from: {}, recursive: id === missing.at(-1) })).value);
}
