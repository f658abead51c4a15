import type { Store } from '../tree/db/store.ts';

export interface StoreOptions {
  mongoUrl?: string;
  dataDir: string;
}

/** Only the driver that is needed gets loaded. */
export async function openStore({ mongoUrl, dataDir }: StoreOptions): Promise<Store> {
  if (mongoUrl) return (await import('./mongo/mongo-store.ts')).openMongoStore(mongoUrl);
  return (await import('./sqlite/sqlite-store.ts')).openSqliteStore(dataDir);
}
