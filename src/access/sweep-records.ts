import type { Records } from '../tree/store.ts';

/** Deletes the records of a kind that are over, a page at a time. */
export async function sweepRecords<T>(records: Records, kind: string, isOver: (value: T) => boolean): Promise<void> {
  let after: string | undefined;
  do {
    const page = await records.list<T>(kind, { after, limit: 200 });
    for (const { id } of page.filter(({ value }) => isOver(value))) {
      await records.update<T>(kind, id, (value) => (value && isOver(value) ? undefined : value));
    }
    after = page.at(-1)?.id;
  } while (after !== undefined);
}
