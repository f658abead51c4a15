import { Cache } from '../../common/cache.ts';
import type { Folder } from '../model/model.ts';
import { approximateBytes } from '../model/sizes.ts';

/** What is known of the tree as of one commit. `null` is a folder that does not exist. */
export class TreeCache {
  readonly idsByKey = new Cache<readonly string[]>((ids, key) => 200 + 2 * key.length + 8 * ids.length);

  constructor(
    readonly commitId: string,
    readonly folders = new Cache<Folder | null>((folder) => (folder ? approximateBytes(folder) : 100)),
  ) {}
}
