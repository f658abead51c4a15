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
