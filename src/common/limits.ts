import { FoldexError } from './errors.ts';

export const LIMITS = {
  depth: 128,
  titleLength: 1000,
  nameLength: 128,
  /** A ref, an external id or a keyword value. */
  keyBytes: 2048,
  /** The aliases of one variant: their number, and their size together. */
  aliases: 5000,
  aliasBytes: 256 * 1024,
  properties: 256,
  variantBytes: 256 * 1024,
  /** All variants of a folder together, which have to fit one MongoDB document. */
  folderBytes: 12 * 1024 * 1024,
  jsonNesting: 32,
  associations: 50_000,
  /** Items of a page, and operations of a batch. */
  items: 1000,
  /** The folders that one batch writes or walks through. */
  batchFolders: 10_000,
  /** What one request writes in one transaction: folders, associations and their journal. */
  writeBytes: 48 * 1024 * 1024,
  /** The answer to a batch. With an idempotency key, it is stored as one MongoDB document. */
  batchAnswerBytes: 12 * 1024 * 1024,
  /** The folders in the answer to a look-up of many. */
  lookupBytes: 32 * 1024 * 1024,
  /** The old addresses that a folder remembers, of all its variants together. */
  formerAddresses: 4096,
  /** The external ids of merged folders that a folder remembers. */
  formerExternalIds: 256,
  queryLength: 1000,
  bodyBytes: 5 * 1024 * 1024,
  importBytes: 2 * 1024 ** 3,
  points: 256,
  webhooks: 100,
} as const;

export type Limit = keyof typeof LIMITS;

/** `subject` completes "… is 130; the limit is 128", as in "The folder's depth". */
export function requireWithin(limit: Limit, actual: number, subject: string): void {
  if (actual <= LIMITS[limit]) return;
  throw new FoldexError('limit_exceeded', `${subject} is ${actual}; the limit is ${LIMITS[limit]}.`, {
    limit,
    maximum: LIMITS[limit],
  });
}
