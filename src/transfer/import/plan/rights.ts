import type { Point } from '../../../dimensions/space.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import type { FieldChange } from '../../../tree/model/model.ts';
import {
  mayStartVariant,
  requireRight,
  requireRightToChange,
  requireUnguarded,
} from '../../../tree/permissions/rights.ts';
import { readablePoints } from '../../../tree/permissions/visibility.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';

/** Whether the caller may know that the folder exists. */
export function isKnown(scope: ReadContext, lineage: Lineage): boolean {
  return scope.caller.admin || readablePoints(scope, lineage).length > 0 || mayStartVariant(scope, lineage);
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
    if (!before && field === 'title') requireRight(at(scope, key), 'create', after.parent);
    else if (before || field === 'association') requireRightToChange(scope, before ?? after, { field, key });
    if (before && (field === 'parentId' || field === 'position')) requireRightToChange(scope, after.parent, { field });
  }
  if (fields.some(({ field }) => field === 'parentId' || field === 'name')) {
    for (const lineage of [before ?? null, after]) requireUnguarded(scope, lineage);
  }
}

function at(scope: ReadContext, key: string | undefined): ReadContext {
  const { space } = scope.reader.schema;
  const point: Point = key === undefined ? scope.point : (space.byKey(key) ?? space.neutral);
  return { ...scope, point };
}
