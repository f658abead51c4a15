import { accessSync, constants, existsSync, statfsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Fault } from '../../common/fault.ts';
import { Connection } from '../../sqlite/connection.ts';
import type { StoreDiagnosis } from '../open-store.ts';

const MIN_FREE_BYTES = 100 * 1024 * 1024;
/** The `statfs` types of NFS, SMB, CIFS and SMB2, on which SQLite's write-ahead log is not safe. */
const NETWORK_FILE_SYSTEMS = [0x6969, 0x517b, 0xff534d42, 0xfe534d42];

/** Checks the data folder and the store's file, and creates neither. It throws when it cannot use them. */
export function diagnoseSqlite(dataDir: string): StoreDiagnosis {
  const file = join(dataDir, 'store.db');
  let folder = resolve(dataDir);
  while (!existsSync(folder)) folder = dirname(folder);
  accessSync(`${folder}/.`, constants.W_OK);
  const faults: Fault[] = [];
  const { type, bavail, bsize } = statfsSync(folder);
  const cure = 'Point FOLDEX_DATA_DIR at a local disk with free space.';
  if (bavail * bsize < MIN_FREE_BYTES) faults.push({ cause: `${folder} has less than 100 MB free.`, cure });
  if (NETWORK_FILE_SYSTEMS.includes(type)) faults.push({ cause: `${folder} is on a network file system.`, cure });
  if (!existsSync(file)) return { faults, format: 0 };
  accessSync(file, constants.W_OK);
  const connection = new Connection(file);
  try {
    return { faults, format: connection.value<number>('SELECT user_version AS value FROM pragma_user_version') };
  } finally {
    connection.close();
  }
}
