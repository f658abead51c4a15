import type { Folder, Properties } from '../model/model.ts';

const GENERATION_BYTES = 16 * 1024 * 1024;

/**
 * A map that forgets what has not been used for long. It keeps two generations and drops the older one whole,
 * which costs less for each entry than exact recency would: bulk work passes millions of entries through it.
 */
export class Cache<V> {
  #young = new Map<string, V>();
  #old = new Map<string, V>();
  #bytes = 0;

  constructor(private readonly bytesOf: (value: V, key: string) => number) {}

  get(key: string): V | undefined {
    const young = this.#young.get(key);
    if (young !== undefined) return young;
    const old = this.#old.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: string, value: V): void {
    if (this.#bytes > GENERATION_BYTES) {
      this.#old = this.#young;
      this.#young = new Map();
      this.#bytes = 0;
    }
    this.#young.set(key, value);
    this.#bytes += this.bytesOf(value, key);
  }
}

/** What is known of the tree as of one commit. `null` is a folder that does not exist. */
export class TreeCache {
  readonly idsByKey = new Cache<readonly string[]>((ids, key) => 200 + 2 * key.length + 8 * ids.length);

  constructor(
    readonly commitId: string,
    readonly folders = new Cache<Folder | null>((folder) => (folder ? approximateBytes(folder) : 100)),
  ) {}
}

export function approximateBytes(folder: Folder): number {
  let bytes = 600 + jsonLength(folder.shared) + 200 * folder.formerAddresses.length;
  for (const { title, aliases = [], properties } of folder.variants) {
    bytes += 200 + 3 * title.length + jsonLength(properties);
    for (const alias of aliases) bytes += 16 + Buffer.byteLength(alias);
  }
  return bytes;
}

function jsonLength(properties: Properties): number {
  for (const _ in properties) return Buffer.byteLength(JSON.stringify(properties));
  return 0;
}
