import { Pool } from 'undici';

// biome-ignore lint/suspicious/noExplicitAny: each caller asserts what it reads from an answer
export type Answer = any;

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

/** The time of each item, one after the other. The first tenth only warms up. */
export async function latencies<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<number[]> {
  const times: number[] = [];
  for (const item of items) times.push(await timed(() => work(item)));
  return times.slice(Math.floor(items.length / 10));
}

const CLIENTS = 32;
/** Node and the JVM both compile as they run, and take this long to come near their speed. */
const WARM_UP_MS = 10_000;
const LOAD_MS = 6000;

/** Requests a second from 32 clients that each wait for their answer, and how many were sent in all. */
export async function rate(send: (index: number) => Promise<unknown>): Promise<{ perSecond: number; sent: number }> {
  let sent = 0;
  const run = (ms: number): Promise<unknown> => {
    const end = performance.now() + ms;
    const client = async (): Promise<void> => {
      while (performance.now() < end && sent < 1_000_000) await send(sent++);
    };
    return Promise.all(Array.from({ length: CLIENTS }, client));
  };
  await run(WARM_UP_MS);
  const before = sent;
  const ms = await timed(() => run(LOAD_MS));
  return { perSecond: ((sent - before) * 1000) / ms, sent };
}

/** A lean HTTP client, so that the load takes little of the two cores. Any status but a success rejects. */
export class Http {
  readonly #pool: Pool;

  constructor(url: string) {
    this.#pool = new Pool(url, { connections: CLIENTS });
  }

  get(path: string, query?: Record<string, unknown>): Promise<Answer> {
    return this.send('GET', query ? `${path}?${new URLSearchParams(query as Record<string, string>)}` : path);
  }

  async send(method: 'GET' | 'POST' | 'PATCH' | 'PUT' | 'DELETE', path: string, body?: object): Promise<Answer> {
    const answer = await this.#pool.request({
      method,
      path,
      body: body && JSON.stringify(body),
      headers: body && { 'content-type': 'application/json' },
    });
    const text = await answer.body.text();
    if (answer.statusCode >= 300) throw new Error(`${method} ${path}: ${answer.statusCode} ${text}`);
    const seq = answer.headers['foldex-seq'];
    return seq ? { ...(text && JSON.parse(text)), seq } : text && JSON.parse(text);
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}
