import { yieldToRequests } from '../../../common/yield-to-requests.ts';
import type { Point } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import type { PropertySettings } from '../../../schema/settings.ts';
import type { Tree } from '../../../tree/db/tree.ts';
import type { Json } from '../../../tree/model/model.ts';
import type { Caller } from '../../../tree/permissions/caller.ts';
import type { NeosKeys } from '../../formats/neos-node.ts';
import type { ImportOptions } from '../../options.ts';
import type { NumberList } from '../../storage/number-list.ts';
import type { BackupBytes } from '../backup-bytes.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { StagingTable } from './staging-table.ts';

/** Turns a value as a file writes it into one of its property's type. */
export interface Converter {
  convert(key: string, rule: PropertySettings, value: Json): Json;
}

/** The state that all steps of one import share. */
export interface ImportContext {
  readonly tree: Tree;
  readonly caller: Caller;
  readonly options: ImportOptions;
  readonly neosKeys: NeosKeys;
  readonly staging: StagingTable;
  readonly diagnostics: Diagnostics;
  readonly bytes: BackupBytes;
  /** The value converter of each file. */
  readonly converters: (Converter | undefined)[];
  /** Replaced by a backup's schema when the installation is empty. */
  schema: Schema;
  point: Point;
  /** Reports progress, and throws if the import was cancelled. */
  report(phase: string, done: number, total: number | null): void;
}

const BATCH_ITEMS = 1000;
const BATCH_BYTES = 2 * 1024 * 1024;

/** The numbers below `count` that `pick` turns into something, in batches. Other work runs between them. */
export async function* batchesOf<T>(
  count: number,
  pick: (index: number) => T | undefined,
  bytesOf?: (item: T) => number,
): AsyncGenerator<T[]> {
  let [batch, bytes]: [T[], number] = [[], 0];
  for (let index = 0; index < count; index++) {
    const item = pick(index);
    if (item === undefined) continue;
    bytes += bytesOf?.(item) ?? 0;
    if (batch.push(item) < BATCH_ITEMS && bytes < BATCH_BYTES) continue;
    yield batch;
    await yieldToRequests();
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** The rows that pass `keep`, in batches. Without an `order`, as they were read. */
export function rowBatches(
  staging: StagingTable,
  keep: (row: number) => boolean,
  order?: NumberList,
): AsyncGenerator<number[]> {
  const pick = (index: number): number | undefined => {
    const row = order ? order.get(index) : index;
    return keep(row) ? row : undefined;
  };
  return batchesOf(order?.length ?? staging.size, pick, (row) => staging.bytesOf(row));
}
