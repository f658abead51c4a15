import { setTimeout } from 'node:timers/promises';
import type { Client, estypes } from '@elastic/elasticsearch';
import { statusOf } from './client.ts';

/** A shard counts as lost once no node has had a usable copy of it for this long. */
const LOST_AFTER_MS = 10_000;
const REPLICA_WAIT_MS = 60_000;
/** Replicas that no node has begun to copy for this long have no node to go to. */
const IDLE_MS = 1000;
const POLL_MS = 250;

type Stores = estypes.IndicesShardStoresShardStoreWrapper;

/** The health of the shards of an index pattern. It needs no right on the cluster, as `_cluster/health` would. */
export class Shards {
  readonly #missingSince = new Map<string, number>();

  constructor(private readonly client: Client) {}

  async isAnyLost(index: string): Promise<boolean> {
    const unassigned = await this.#withStatus(index, 'red');
    if (!unassigned.some(({ stores }) => stores.every((store) => store.store_exception))) {
      this.#missingSince.delete(index);
      return false;
    }
    const since = this.#missingSince.get(index) ?? Date.now();
    this.#missingSince.set(index, since);
    return Date.now() - since >= LOST_AFTER_MS;
  }

  /** Resolves once all replicas have started, none is being copied any more, or the time is up. */
  async awaitReplicas(index: string): Promise<void> {
    const deadline = Date.now() + REPLICA_WAIT_MS;
    for (let copyingAt = Date.now(); Date.now() < Math.min(deadline, copyingAt + IDLE_MS); await setTimeout(POLL_MS)) {
      if ((await this.#withStatus(index, 'yellow')).length === 0) return;
      const recoveries = await this.client.indices.recovery({ index, active_only: true });
      if (Object.values(recoveries).some(({ shards }) => shards.length > 0)) copyingAt = Date.now();
    }
  }

  async #withStatus(index: string, status: 'red' | 'yellow'): Promise<Stores[]> {
    try {
      const { indices } = await this.client.indices.shardStores({ index, status });
      return Object.values(indices).flatMap(({ shards }) => Object.values(shards));
    } catch (error) {
      // Elastic Serverless answers 410, and some hosted services do not pass the request on. They tend their own shards.
      if ([400, 401, 403, 404, 405, 410].includes(statusOf(error) ?? 0)) return [];
      throw error;
    }
  }
}
