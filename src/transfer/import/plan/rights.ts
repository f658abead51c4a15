import type { Point } from '../../../dimensions/space.ts';
import {
  type ReadContext,
  readablePoints,
  requireRight,
  requireRightEverywhere,
} from '../../../tree/folders/locate.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import type { FieldChange } from '../../../tree/model/model.ts';
import { type Action, may } from '../../../tree/permissions/caller.ts';
import { requireUnguarded } from '../../../tree/rules/place-rules.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';

/** Whether the caller may know that the folder exists. */
export function isKnown(scope: ReadContext, lineage: Lineage): boolean {
  const { caller, point } = scope;
  if (caller.admin || readablePoints(scope, lineage).length > 0) return true;
  return may(caller, 'read', lineage, point) && may(caller, 'retitle', lineage, point);
}

/** Even a row that changes nothing would tell what is stored, so it takes the right to read all that it compares. */
export function requireReadRights(scope: ReadContext, lineage: Lineage, { variants }: StagedFolder): void {
  if (scope.caller.admin) return;
  for (const { key } of variants) requireRight(at(scope, key), 'read', lineage);
}

/** The rights that the single operations would ask for. */
export function requireWriteRights(
  scope: ReadContext,
  before: Lineage | undefined,
  after: Lineage,
  fields: readonly FieldChange[],
): void {
  if (scope.caller.admin) return;
  for (const { field, key } of fields) {
    const action = ACTIONS[field] ?? 'edit';
    if (!before && field === 'title') requireRight(at(scope, key), 'create', after.parent);
    else if (before || action === 'associate') {
      (key === undefined ? requireRightEverywhere : requireRight)(at(scope, key), action, before ?? after);
    }
    if (before && action === 'move') requireRightEverywhere(scope, 'move', after.parent);
  }
  if (fields.some(({ field }) => field === 'parentId' || field === 'name')) {
    for (const lineage of [before ?? null, after]) requireUnguarded(scope, lineage);
  }
}

const ACTIONS: Record<string, Action> = {
  parentId: 'move',
  position: 'move',
  name: 'rename',
  title: 'retitle',
  slug: 'retitle',
  slugFixed: 'retitle',
  association: 'associate',
};

function at(scope: ReadContext, key: string | undefined): ReadContext {
  const { space } = scope.reader.schema;
  const point: Point = key === undefined ? scope.point : (space.byKey(key) ?? space.neutral);
  return { ...scope, point };
}
