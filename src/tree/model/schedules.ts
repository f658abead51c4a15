import { NEUTRAL, type Point } from '../../dimensions/space.ts';
import type { Lineage } from './lineage.ts';
import type { Folder, Schedule } from './model.ts';

type Scheduled = Pick<Folder, 'schedules'>;

/** What a caller sets of a schedule. */
export type Terms = Pick<Schedule, 'hidden' | 'from' | 'until'>;

export function termsOf({ hidden, from, until }: Terms): Terms {
  return { ...(hidden && { hidden }), ...(from && { from }), ...(until && { until }) };
}

export function allows({ hidden, from, until }: Terms, now: string): boolean {
  return !hidden && (from === undefined || from <= now) && (until === undefined || now < until);
}

/** Whether the folder's own schedules hide it. At `dim=none` all of them hold, so that nothing hidden shows there. */
export function isHidden({ schedules }: Scheduled, point: Point, now: string): boolean {
  return !!schedules?.some(
    (schedule) => (point.key === NEUTRAL || point.chain.includes(schedule.key)) && !allows(schedule, now),
  );
}

/** The rule of the live view: no schedule hides the folder or an ancestor. */
export function isLive(lineage: Lineage | null, point: Point, now: string): boolean {
  for (let at = lineage; at; at = at.parent) if (isHidden(at.folder, point, now)) return false;
  return true;
}

export function ownSchedule({ schedules }: Scheduled, key: string): Schedule | undefined {
  return schedules?.find((schedule) => schedule.key === key);
}

/** The nearest of the folder's schedules that hold at the point. */
export function scheduleAt(folder: Scheduled, point: Point): Schedule | undefined {
  return folder.schedules && point.chain.map((key) => ownSchedule(folder, key)).find(Boolean);
}

export function withSchedules<Holder extends Scheduled>(folder: Holder, schedules: readonly Schedule[] = []): Holder {
  const { schedules: _, ...rest } = folder;
  return (schedules.length > 0 ? { ...rest, schedules } : rest) as Holder;
}
