import { z } from 'zod';
import { fieldsError } from '../../common/parse.ts';
import { NEUTRAL } from '../../dimensions/space.ts';
import { parseDate } from '../../schema/date-range.ts';
import type { WriteContext } from '../db/transaction.ts';
import { viewAfterWrite } from '../folders/views.ts';
import type { Lineage } from '../model/lineage.ts';
import { FolderView } from '../model/responses.ts';
import { type Terms, termsOf, withSchedules } from '../model/schedules.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { saveFolder } from '../rules/save-folder.ts';

const TIME_FORMS = 'a day in UTC, such as 2026-12-01, or a time with its offset, such as 2026-12-01T08:00:00+01:00';

/** A time without an offset is refused, since its writer most likely means a local one. */
const Time = z
  .string()
  .max(40)
  .refine((text) => !!parseDate(text) && !/T[\d:.]+$/.test(text) && text < '9999', `write ${TIME_FORMS}`);

export const ScheduleInput = z.strictObject({
  hidden: z.boolean().optional(),
  from: Time.nullish().describe(`When it becomes live: ${TIME_FORMS}.`),
  until: Time.nullish().describe('When it stops being live. A day is included whole.'),
});
export type ScheduleInput = z.input<typeof ScheduleInput>;

export const scheduleOperation = defineOperation({
  name: 'schedule',
  args: ['folder'],
  input: ScheduleInput,
  output: FolderView,
  run: async (context, input, folder) =>
    viewAfterWrite(context, await schedule(context, folder, termsFrom(input), !!input.dim), input.folder),
});

export const unscheduleOperation = defineOperation({
  name: 'unschedule',
  args: ['folder'],
  input: z.strictObject({}),
  output: z.null(),
  run: (context, { dim }, folder) => schedule(context, folder, {}, !!dim).then(() => null),
});

/** A caller's schedule as it is stored. */
export function termsFrom(input: ScheduleInput): Terms {
  const from = parseDate(input.from ?? '')?.toISO() ?? undefined;
  const until =
    parseDate(input.until ?? '')
      ?.plus({ days: input.until?.includes('T') ? 0 : 1 })
      .toISO() ?? undefined;
  if (from && until && until <= from)
    throw fieldsError('invalid_request', [{ field: 'until', message: 'must be later than "from"' }]);
  return termsOf({ hidden: input.hidden || undefined, from, until });
}

/** Replaces the schedule for every point, or with `isForPoint` the point's own. Terms that hide nothing remove it. */
async function schedule(context: WriteContext, lineage: Lineage, terms: Terms, isForPoint: boolean): Promise<Lineage> {
  const { reader: tx, point } = context;
  const key = isForPoint ? point.key : NEUTRAL;
  requireRightToChange(context, lineage, { field: 'schedule', key: key === NEUTRAL ? undefined : key });
  // No request can name a point that the settings no longer have, so its schedule goes with the one for all points.
  const kept = (lineage.folder.schedules ?? []).filter(
    (other) => other.key !== key && (key !== NEUTRAL || tx.schema.space.byKey(other.key)),
  );
  const added = Object.keys(terms).length > 0 ? [{ key, ...terms, announcedAt: tx.now }] : [];
  return saveFolder(tx, withSchedules(lineage.folder, [...kept, ...added]));
}
