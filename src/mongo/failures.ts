import { MongoError, MongoNetworkError, MongoServerError, MongoServerSelectionError } from 'mongodb';
import { FoldexError } from '../common/errors.ts';

/** MongoDB's codes for a server that is shutting down, is not the primary, or has interrupted or outlived the work. */
const TRANSIENT_CODES = new Set([
  6, 7, 24, 50, 64, 89, 91, 134, 175, 189, 237, 239, 246, 262, 9001, 10107, 11600, 11601, 11602, 13435, 13436,
]);
const TRANSIENT_NAMES =
  /^Mongo(PoolCleared|PoolClosed|ServerClosed|TopologyClosed|NotConnected|ClientClosed|ExpiredSession|WaitQueueTimeout|StalePrimary)/;
const ACCESS_CODES = new Set([13, 18]);

export function codeOf(error: unknown): number {
  return error instanceof MongoServerError ? Number(error.code) : 0;
}

/** Whether the same work may succeed when it is tried again. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof MongoError)) return false;
  const isUnreachable = error instanceof MongoNetworkError || error instanceof MongoServerSelectionError;
  return (
    isUnreachable ||
    TRANSIENT_CODES.has(codeOf(error)) ||
    TRANSIENT_NAMES.test(error.name) ||
    error.hasErrorLabel('TransientTransactionError')
  );
}

/** The error for callers. It never repeats the URL, which may hold a password. */
export function translated(error: unknown): unknown {
  if (isTransient(error)) {
    return new FoldexError(
      'store_unavailable',
      'MongoDB cannot be reached, or has no primary. Try again shortly.',
      {},
      { cause: error },
    );
  }
  if (!ACCESS_CODES.has(codeOf(error))) return error;
  return new FoldexError(
    'store_unusable',
    'MongoDB refused access. Check the user and password in MONGO_URL; the user needs readWrite.',
  );
}

export async function guarded<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw translated(error);
  }
}
