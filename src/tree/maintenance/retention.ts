import { z } from 'zod';
import { IDEMPOTENCY, IDEMPOTENCY_HOURS, type StoredResponse } from '../db/idempotency.ts';
import type { Records } from '../db/store.ts';
import type { Transaction } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { adminCaller } from '../permissions/caller.ts';
import { TASK } from '../tasks/task.ts';
import { purge } from '../trash/purge.ts';
import { TRASH_ENTRY, type TrashEntry } from '../trash/trash.ts';

const DAY_MS = 86_400_000;
const Days = z.number().min(0).max(36_500).nullable();

/** `null` keeps for ever. */
export const Retention = z.strictObject({ trashDays: Days.default(null), journalDays: Days.default(90) }).prefault({});
export type Retention = z.infer<typeof Retention>;

export interface RetentionContext {
  tree: Tree;
  retention: Retention;
  /** The journal position after which the indexer needs every entry. */
  keptSeq(): Promise<number>;
  isJobOpen(id: string): Promise<boolean>;
  signal?: AbortSignal;
}

/** Drops what has outlived its retention. Any number of processes may do so at once. */
export async function applyRetention(
  { tree, retention, keptSeq, isJobOpen, signal }: RetentionContext,
  now = Date.now(),
): Promise<void> {
  const { records } = tree.store;
  const daysAgo = (days: number | null): string => (days === null ? '' : new Date(now - days * DAY_MS).toISOString());
  const drop = (kind: string, id: string): Promise<unknown> => records.update(kind, id, () => undefined);

  const purging = new Set<string | undefined>();
  for await (const { id, value } of everyRecord<{ state: { trashId?: string } }>(records, TASK, signal)) {
    if (await isJobOpen(id)) purging.add(value.state.trashId);
    else await drop(TASK, id);
  }
  for await (const { value: entry } of everyRecord<TrashEntry>(records, TRASH_ENTRY, signal)) {
    if (purging.has(entry.id) || (!entry.isPurging && entry.deletedAt >= daysAgo(retention.trashDays))) continue;
    // It may have been restored, and even deleted again, since the list was read.
    const purgeIfThere = async (tx: Transaction): Promise<unknown> =>
      (await tx.record(TRASH_ENTRY, entry.order)) && purge(tx, entry.id);
    await tree.write(adminCaller('retention'), purgeIfThere, { bulk: true });
  }
  for await (const { id, value } of everyRecord<StoredResponse>(records, IDEMPOTENCY, signal)) {
    if (value.at < daysAgo(IDEMPOTENCY_HOURS / 24)) await drop(IDEMPOTENCY, id);
  }
  if (retention.journalDays !== null && !signal?.aborted)
    await tree.store.trimJournal(await keptSeq(), daysAgo(retention.journalDays));
}

export async function* everyRecord<T>(
  records: Records,
  kind: string,
  signal?: AbortSignal,
): AsyncGenerator<{ id: string; value: T }> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: { id: string; value: T }[] = await records.list<T>(kind, { after, limit: 500, isBounded: true });
    for (const record of page) {
      if (signal?.aborted) return;
      yield record;
    }
    after = page.at(-1)?.id;
  }
}
