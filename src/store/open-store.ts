import type { Fault } from '../common/fault.ts';
import { silentLog } from '../common/log.ts';
import type { Store } from '../tree/db/store.ts';

export interface StoreOptions {
  mongoUrl?: string;
  dataDir: string;
}

/** Loads only the driver that is needed. Without `create`, it refuses a store that does not exist. */
export async function openStore(
  { mongoUrl, dataDir }: StoreOptions,
  { create = true, log = silentLog } = {},
): Promise<Store> {
  if (mongoUrl) return (await import('./mongo/mongo-store.ts')).openMongoStore(mongoUrl, create, log);
  return (await import('./sqlite/sqlite-store.ts')).openSqliteStore(dataDir, create);
}

export interface StoreDiagnosis {
  readonly faults: Fault[];
  /** The stored format: 0 where there is no store, and missing where a fault kept it from being read. */
  readonly format?: number;
}

/** Tries the store's server or folder, without creating or migrating anything. */
export async function diagnoseStore({ mongoUrl, dataDir }: StoreOptions): Promise<StoreDiagnosis> {
  if (mongoUrl) return (await import('./mongo/diagnose.ts')).diagnoseMongo(mongoUrl);
  return (await import('./sqlite/diagnose.ts')).diagnoseSqlite(dataDir);
}
