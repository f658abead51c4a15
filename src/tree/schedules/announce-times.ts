import { NEUTRAL } from '../../dimensions/space.ts';
import type { Transaction } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import type { Schedule } from '../model/model.ts';
import { allows, withSchedules } from '../model/schedules.ts';
import { adminCaller } from '../permissions/caller.ts';
import { STEP } from '../tasks/task.ts';
import { timetableOf } from './timetable.ts';

/**
 * Tells the journal of the schedules whose times have come, for feeds and caches. No read depends on it. Any number of
 * processes may do so at once, and each time is told once.
 */
export async function announceTimes(tree: Tree): Promise<void> {
  for (;;) {
    const ids = await tree.read(async (reader) => {
      const now = new Date().toISOString();
      const folders = [...(await timetableOf(reader)).folders.values()];
      const due = folders.filter(({ schedules }) => schedules?.some((schedule) => dueTimes(schedule, now).length > 0));
      return reader.leadingIds(due.slice(0, STEP).map(({ id }) => id));
    });
    if (ids.length === 0) return;
    await tree.write(adminCaller('schedule'), (tx) => announce(tx, ids), { bulk: true });
  }
}

function dueTimes({ hidden, from, until, announcedAt }: Schedule, now: string): string[] {
  return [from, until].filter((time): time is string => !hidden && !!time && announcedAt < time && time <= now);
}

async function announce(tx: Transaction, ids: string[]): Promise<void> {
  for (const folder of await Promise.all(ids.map((id) => tx.folder(id)))) {
    const due = folder?.schedules?.filter((schedule) => dueTimes(schedule, tx.now).length > 0) ?? [];
    if (!folder || due.length === 0) continue;
    const schedules = folder.schedules?.map((one) => (due.includes(one) ? { ...one, announcedAt: tx.now } : one));
    // The version stays, so that an editor's `If-Match` is not disturbed.
    tx.put(folder, withSchedules(folder, schedules));
    for (const schedule of due) {
      const scope = schedule.key === NEUTRAL ? {} : { key: schedule.key };
      for (const time of dueTimes(schedule, tx.now)) {
        const isLive = allows(schedule, time);
        tx.log('updated', folder.id, [{ field: 'live', ...scope, from: !isLive, to: isLive }]);
      }
    }
  }
}
