import { z } from 'zod';

const Key = z.string().min(1);

export const NeosSettings = z
  .strictObject({
    /** Mounts the web service under `/neos/folder`. Its routes change data on `GET`. */
    enabled: z.boolean().default(false),
    /** The type of a folder that is added without one. */
    nodeType: Key.default('Neos.Folder:Folder'),
    titlePropertyKey: Key.default('title'),
    titlePathPropertyKey: Key.default('titlePath'),
    associationsPropertyKey: Key.default('associations'),
    /** `get` at a point where the folder is missing adopts it from the default point. */
    adoptOnEmpty: z.boolean().default(true),
  })
  .prefault({});

export type NeosSettings = z.infer<typeof NeosSettings>;
