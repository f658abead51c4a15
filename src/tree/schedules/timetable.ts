import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { type Derived, followJournal } from '../db/follow-journal.ts';
import type { Reader } from '../db/reader.ts';
import { variantAt } from '../model/lineage.ts';
import { SCHEDULED_KEY } from '../model/lookup-keys.ts';
import type { Change, Folder, Variant } from '../model/model.ts';
import { isHidden } from '../model/schedules.ts';

/** What the timetable keeps of a folder. */
export interface Scheduled extends Pick<Folder, 'id' | 'parentId' | 'kind' | 'schedules'> {
  readonly variants: readonly Pick<Variant, 'key'>[];
}

/** The folders that their own schedules hide at one point and time. */
export interface Hidden {
  readonly ids: readonly string[];
  readonly byParent: ReadonlyMap<string | null, readonly Scheduled[]>;
}

/** All schedules of the tree. With it, a read knows what is hidden below a folder without looking there. */
export class Timetable {
  readonly #times: string[];
  readonly #hidden = new Map<Point, { period: number; hidden: Hidden }>();

  constructor(readonly folders: ReadonlyMap<string, Scheduled>) {
    const schedules = [...folders.values()].flatMap((folder) => folder.schedules ?? []);
    const times = new Set(schedules.flatMap(({ from, until }) => [from, until]));
    this.#times = [...times].filter((time) => time !== undefined).sort();
  }

  /** How many of the schedules' times have come. While this stays the same, so does the live view. */
  periodAt(now: string): number {
    return this.#times.findLastIndex((time) => time <= now) + 1;
  }

  hiddenAt(point: Point, now: string): Hidden {
    const [period, known] = [this.periodAt(now), this.#hidden.get(point)];
    if (known?.period === period) return known.hidden;
    const hidden = { ids: [] as string[], byParent: new Map<string | null, Scheduled[]>() };
    for (const folder of this.folders.values()) {
      if (!variantAt(folder, point) || !isHidden(folder, point, now)) continue;
      hidden.ids.push(folder.id);
      if (!hidden.byParent.get(folder.parentId)?.push(folder)) hidden.byParent.set(folder.parentId, [folder]);
    }
    this.#hidden.set(point, { period, hidden });
    return hidden;
  }
}

const timetables = new WeakMap<Schema, Derived<Timetable>>();

/** The timetable as of the reader's snapshot. A process reads it once, and then keeps it current from the journal. */
export function timetableOf(reader: Reader): Promise<Timetable> {
  const derived = followJournal(reader, timetables.get(reader.schema), { make, update });
  timetables.set(reader.schema, derived);
  return derived.value;
}

async function make(reader: Reader): Promise<Timetable> {
  return reread(reader, new Map(), await reader.snapshot.idsWithKey(SCHEDULED_KEY));
}

async function update(reader: Reader, before: Timetable, changes: readonly Change[]): Promise<Timetable> {
  const ids = changes.flatMap(({ folderId, fields }) =>
    folderId && (before.folders.has(folderId) || fields.some(({ field }) => field === 'schedule')) ? [folderId] : [],
  );
  return ids.length > 0 ? reread(reader, new Map(before.folders), [...new Set(ids)]) : before;
}

async function reread(reader: Reader, folders: Map<string, Scheduled>, ids: string[]): Promise<Timetable> {
  for (const id of ids) folders.delete(id);
  for await (const run of reader.idRuns(ids)) {
    for (const folder of await Promise.all(run.map((id) => reader.folder(id)))) {
      if (!folder?.schedules) continue;
      const { id, parentId, kind, schedules, variants } = folder;
      folders.set(id, { id, parentId, kind, schedules, variants: variants.map(({ key }) => ({ key })) });
    }
  }
  return new Timetable(folders);
}
