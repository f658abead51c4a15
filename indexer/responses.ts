import { z } from 'zod';

const Dim = z.record(z.string(), z.string());

export const RejectedDocument = z.object({ folderId: z.string(), dim: Dim, reason: z.string() });

export const IndexStatus = z.object({
  seq: z.int(),
  indexedSeq: z.int(),
  lag: z.int(),
  generation: z.string().nullable(),
  /** `documents` counts the folders. It and `items` are `null` while the engine cannot tell. */
  points: z.array(
    z.object({
      dim: Dim,
      alias: z.string(),
      documents: z.int().nullable(),
      itemsAlias: z.string(),
      items: z.int().nullable(),
    }),
  ),
  /** The generation that a rollback returns to. */
  previous: z.string().nullable(),
  /** The rebuild or rollback under way. */
  jobId: z.string().nullable(),
  /** A rollback has suspended automatic rebuilds until the next `reindex`. */
  pinned: z.boolean(),
  /** Whether a process holds the indexer's lease. */
  following: z.boolean(),
  /** What keeps search from equalling the tree. */
  problem: z.string().nullable(),
  /** The first hundred documents that the engine refuses. */
  rejected: z.array(RejectedDocument),
});

export const RebuildResult = z.object({
  generation: z.string(),
  folders: z.int(),
  documents: z.int(),
  rejected: z.array(RejectedDocument),
});

export const RollbackResult = z.object({ generation: z.string() });

export const CleanupResult = z.object({ removed: z.array(z.string()) });

export const INDEX_FAULTS = ['missing', 'stale', 'surplus'] as const;

export const VerifyResult = z.object({
  generation: z.string(),
  /** The number of documents that the tree calls for. */
  checked: z.int(),
  missing: z.int(),
  stale: z.int(),
  surplus: z.int(),
  repaired: z.int(),
  /** No fault is left. */
  ok: z.boolean(),
  /** The first thousand faults. */
  faults: z.array(z.object({ fault: z.enum(INDEX_FAULTS), folderId: z.string(), dim: Dim })),
});

const Document = z.record(z.string(), z.unknown()).nullable();

export const FolderDocuments = z.object({
  folderId: z.string(),
  points: z.array(
    z.object({
      dim: Dim,
      state: z.enum(['ok', ...INDEX_FAULTS]),
      /** The journal position that the indexed document was written at. */
      version: z.int().nullable(),
      /** The fields in which `indexed` and `expected` differ. */
      differences: z.array(z.string()),
      indexed: Document,
      expected: Document,
    }),
  ),
});

export type RejectedDocument = z.infer<typeof RejectedDocument>;
export type IndexStatus = z.infer<typeof IndexStatus>;
export type RebuildResult = z.infer<typeof RebuildResult>;
export type RollbackResult = z.infer<typeof RollbackResult>;
export type CleanupResult = z.infer<typeof CleanupResult>;
export type VerifyResult = z.infer<typeof VerifyResult>;
export type FolderDocuments = z.infer<typeof FolderDocuments>;
export type IndexFault = (typeof INDEX_FAULTS)[number];
