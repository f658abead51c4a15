import { setTimeout } from 'node:timers/promises';
import type { Fault } from '../../common/fault.ts';
import { newId } from '../../common/ids.ts';
import { parseRedisUrl } from '../redis-url.ts';
import { RedisConnections } from './redis-connections.ts';

const TIMEOUT_MS = 8000;

/** Sends one message through a queue of its own, as a job would go, and deletes that queue. */
export async function diagnoseRedis(url: string, prefix: string): Promise<Fault[]> {
  let fail = (_error: Error): void => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  const connections = new RedisConnections(url, () => null, fail);
  const deadline = setTimeout(TIMEOUT_MS, undefined, { ref: false }).then(() => Promise.reject(new Error('no answer')));
  const roundTrip = async (): Promise<void> => {
    const queue = connections.openQueue(
      prefix,
      await Promise.race([connections.isCluster(), failure, deadline]),
      `doctor-${newId()}`,
    );
    const cleanUp = async (): Promise<void> => {
      await queue.obliterate({ force: true });
      await queue.close(true);
    };
    const done = new Promise((resolve) => queue.once('completed', resolve));
    queue.process(async () => {}).catch(fail);
    try {
      await Promise.race([queue.add({ id: 'doctor' }).then(() => done), failure, deadline]);
    } catch (error) {
      await Promise.race([cleanUp().catch(() => {}), setTimeout(500)]);
      await Promise.race([queue.close(true).catch(() => {}), setTimeout(500)]);
      throw error;
    }
    await cleanUp();
  };
  try {
    await roundTrip();
    return [];
  } catch (error) {
    const { message } = await Promise.race([failure, error as Error]).catch((first: Error) => first);
    const { host, port } = parseRedisUrl(url);
    return [{ cause: `Redis at ${host}:${port} cannot be used: ${message}`, cure: cureFor(message, prefix) }];
  } finally {
    connections.disconnect();
  }
}

function cureFor(message: string, prefix: string): string {
  if (/WRONGPASS|NOAUTH|password/.test(message)) return 'Check the user and password in REDIS_URL.';
  if (/NOPERM|can't (access|publish|run)|ACL/.test(message)) {
    return `Give the user the rules ~${prefix}:* &${prefix}:* +@all -@dangerous.`;
  }
  if (/certificate/i.test(message)) return 'Name its certificate authority in NODE_EXTRA_CA_CERTS.';
  return 'Check that it runs, and REDIS_URL. With TLS, the URL starts with rediss://.';
}
