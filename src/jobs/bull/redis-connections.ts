import { isIP } from 'node:net';
import Queue from 'bull';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { parseRedisUrl } from '../redis-url.ts';

export type JobQueue = Queue.Queue<{ id: string }>;

/** Opens Redis connections as REDIS_URL says, to one server or a cluster, and ends them all together. */
export class RedisConnections {
  readonly #clients: (Redis | Cluster)[] = [];
  readonly #options: RedisOptions;
  #isEnded = false;

  /** `retry` gives the wait before a reconnection, or `null` to give up. */
  constructor(
    url: string,
    private readonly retry: (failures: number) => number | null,
    private readonly onError: (error: Error) => void,
  ) {
    const { isTls, options, ...address } = parseRedisUrl(url);
    this.#options = {
      ...options,
      ...address,
      family: Number(options.family ?? 0),
      // Node sends the server's name (SNI) only when it is told to, and hosted services route by it.
      ...(isTls && { tls: isIP(address.host) ? {} : { servername: address.host } }),
      // Bull requires these two. The ready check would also need the right to run INFO.
      maxRetriesPerRequest: null,
      enableReadyCheck: false,
    };
  }

  /** Rejects when the server cannot be reached, or refuses the login. */
  async isCluster(): Promise<boolean> {
    const probe = this.#open(false);
    try {
      await probe.cluster('SLOTS');
      return true;
    } catch (error) {
      const { name, message } = error as Error;
      if (name === 'ReplyError' && !/^(WRONGPASS|NOAUTH|LOADING|BUSY)|password/.test(message)) return false;
      throw error;
    } finally {
      probe.disconnect();
      this.#clients.splice(this.#clients.indexOf(probe), 1);
    }
  }

  /**
   * The queue's keys and channels start with `PREFIX:`, so that an ACL can cover them. The braces put all of them into
   * one slot of a cluster, which Bull's scripts need.
   */
  openQueue(prefix: string, isCluster: boolean, name = 'jobs'): JobQueue {
    const queue: JobQueue = new Queue(`{${prefix}-${name}}`, {
      prefix,
      createClient: () => this.#open(isCluster) as Redis,
      settings: { retryProcessDelay: 1000 },
    });
    queue.on('error', this.onError);
    // Naming a connection is only a convenience. ACLs often forbid it, and Bull leaves that failure unhandled.
    queue.setWorkerName = async () => 'OK';
    return queue;
  }

  disconnect(): void {
    this.#isEnded = true;
    for (const client of this.#clients) client.disconnect();
  }

  #open(isCluster: boolean): Redis | Cluster {
    const { host, port, db: _, ...redisOptions } = this.#options;
    const client = isCluster
      ? new Cluster([{ host, port }], {
          redisOptions,
          enableReadyCheck: false,
          clusterRetryStrategy: this.retry,
          // Host names are kept, since certificates name them.
          dnsLookup: (name, resolve) => resolve(null, name),
        })
      : new Redis({ ...this.#options, retryStrategy: this.retry });
    client.on('error', this.onError);
    // Bull reconnects its blocking client while it closes, which would keep the process alive.
    client.on('connect', () => this.#isEnded && client.disconnect());
    this.#clients.push(client);
    return client;
  }
}
