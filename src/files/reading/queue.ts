import { isOpen } from '../../jobs/job-records.ts';
import { FILE_PREFIX } from '../../schema/filing-pattern.ts';
import type { Transaction } from '../../tree/db/transaction.ts';
import { extractionOf } from '../../tree/folders/file-view.ts';
import { extractionId } from '../../tree/model/file.ts';
import { JOB, type Job, newJob } from '../../tree/model/job.ts';
import type { Folder } from '../../tree/model/model.ts';
import { type NamedBytes, SYSTEM } from '../context.ts';

/*
 * Uploads wait in a queue of records, which is written in their own transaction. It has a few lanes, each drained by
 * one job at a time, so that a hundred thousand uploads make a handful of jobs, and several workers share them.
 */

export const READ_FILES = 'read-files';
export const UNREAD = 'unread-file';
export const LANE = 'reading-lane';
const LANES = 4;

export interface Unread extends NamedBytes {
  readonly fileId: string;
  /** The type's filing rule is applied once the bytes are read. */
  readonly isToBeFiled: boolean;
}

/** There while a lane may have entries. `seq` changes with each, so that its job cannot end just as one arrives. */
export interface Lane {
  readonly jobId: string;
  readonly seq: string;
}

/** Queues the current bytes of a file that have not been read. With `isNew`, also those by which its type files it. */
export async function queueReading(tx: Transaction, node: Folder, { isNew = false } = {}): Promise<void> {
  const isToBeFiled = isNew && !!tx.schema.types.of(node.type).filing?.includes(`{${FILE_PREFIX}`);
  for (const { title: name, file } of node.variants) {
    const read = file && (await extractionOf(tx, file));
    if (!file || (read && !read.isMissing && !isToBeFiled)) continue;
    const { hash, size, mediaType } = file;
    const lane = String(Number.parseInt(hash.slice(0, 2), 16) % LANES);
    const seq = `${String(tx.seq).padStart(16, '0')}/${node.id}/${extractionId(file)}`;
    const entry: Unread = { name, hash, size, mediaType, fileId: node.id, isToBeFiled };
    tx.setRecord(UNREAD, `${lane}/${seq}`, entry);
    await openLane(tx, lane, `${tx.now}/${seq}`);
  }
}

/** Makes sure that a lane has an open job, and resolves to its id. */
export async function openLane(tx: Transaction, lane: string, seq: string): Promise<string> {
  const known = await tx.record<Lane>(LANE, lane);
  let job = known && (await tx.record<Job>(JOB, known.jobId));
  if (!job || !isOpen(job)) {
    job = newJob(READ_FILES, { lane }, SYSTEM.name);
    tx.setRecord(JOB, job.id, job);
  }
  tx.setRecord(LANE, lane, { jobId: job.id, seq } satisfies Lane);
  return job.id;
}
