import { z } from 'zod';

export const IndexSettings = z
  .strictObject({
    shards: z.int().min(1).max(1024).default(1),
    /** `null` means one replica if the cluster has a second node. */
    replicas: z.int().min(0).max(100).nullable().default(null),
    /** The indexer refreshes whatever it writes, so this only bounds how long a large move stays half unseen. */
    refreshInterval: z
      .string()
      .regex(/^(-1|[1-9]\d*(ms|s|m))$/, 'write a time such as "30s", or "-1" for never')
      .default('30s'),
  })
  .prefault({});

export type IndexSettings = z.infer<typeof IndexSettings>;
