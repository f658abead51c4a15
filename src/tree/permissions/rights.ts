import { FoldexError } from '../../common/errors.ts';
import type { Point } from '../../dimensions/space.ts';
import type { ReadContext } from '../db/reader.ts';
import { isItem } from '../model/kinds.ts';
import { type Lineage, pathOf } from '../model/lineage.ts';
import type { FieldChange } from '../model/model.ts';
import { walkBelow } from '../traversal/walk.ts';
import { type Action, type Caller, isNarrowed, isPathWithin, may } from './caller.ts';

/** The right that a change of each journal field needs. All other fields need `edit`. */
const RIGHT_BY_FIELD: Record<string, Action> = {
  parentId: 'move',
  position: 'move',
  name: 'rename',
  title: 'retitle',
  aliases: 'retitle',
  slug: 'retitle',
  slugFixed: 'retitle',
  association: 'associate',
};

/** The rule for which right a change needs. With a `key`, at that variant's point; without one, at every point. */
export function requireRightToChange(
  context: ReadContext,
  lineage: Lineage | null,
  { field, key }: Pick<FieldChange, 'field' | 'key'>,
): void {
  const action = RIGHT_BY_FIELD[field] ?? 'edit';
  const { space } = context.reader.schema;
  if (key === undefined) requireRightEverywhere(context, action, lineage);
  else requireRight({ ...context, point: space.byKey(key) ?? space.neutral }, action, lineage);
}

/** A caller who may give a folder its first variant at the point may name it, although it is not visible there. */
export function mayStartVariant({ caller, point }: ReadContext, lineage: Lineage): boolean {
  return (
    may(caller, 'read', lineage, point) &&
    (may(caller, 'retitle', lineage, point) || may(caller, 'adopt', lineage, point))
  );
}

export function requireRight({ caller, point }: ReadContext, action: Action, lineage: Lineage | null): void {
  if (may(caller, action, lineage, point)) return;
  throw new FoldexError('forbidden', `You lack the right "${action}" there${point.key && ` at ${point.label}`}.`);
}

export function requireRightEverywhere(context: ReadContext, action: Action, lineage: Lineage | null): void {
  if (context.caller.admin) return;
  for (const point of context.reader.schema.space.points) requireRight({ ...context, point }, action, lineage);
}

/** Moving or deleting a folder does the same to its items, which a narrowed grant may not reach. */
export async function requireRightOnItems(context: ReadContext, action: Action, top: Lineage): Promise<void> {
  const { reader, caller } = context;
  if (!isNarrowed(caller, action) && !isNarrowed(caller, 'read')) return;
  const isOutOfReach = (item: Lineage, point: Point): boolean =>
    !may(caller, action, item, point) || (may(caller, 'read', top, point) && !may(caller, 'read', item, point));
  for await (const batch of walkBelow(reader, [top], { kinds: ['folder', 'file', 'record'] })) {
    const items = batch.filter(({ folder }) => isItem(folder));
    if (items.some((item) => reader.schema.space.points.some((point) => isOutOfReach(item, point))))
      throw new FoldexError('forbidden', `You lack the right "${action}" on some of the items below it.`);
  }
}

export function requireAdmin({ admin }: Caller, what: string): void {
  if (!admin) throw new FoldexError('forbidden', `Only an admin may ${what}.`);
}

/** Only an admin may change which folder lies on a path that a grant names, since that would hand out rights. */
export function requireUnguarded({ caller }: { caller: Caller }, lineage: Lineage | null): void {
  if (caller.admin || !lineage) return;
  const path = pathOf(lineage);
  if (!caller.guardedPaths.some((guarded) => isPathWithin(guarded, path))) return;
  throw new FoldexError(
    'forbidden',
    `Rights are granted by the path ${path}, so only an admin may change what is there.`,
  );
}
