import { vi } from 'vitest';
import type { App } from '../../src/app.ts';
import { type Client, createClient, type Job } from '../../src/client/index.ts';
import { type Serving, serve } from '../../src/http/serve.ts';
import type { Installation } from '../support/installation.ts';
import { describedFetch } from './description.ts';

export interface Options {
  token?: string;
  /** Text and bytes go as they are, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** The service on a free port of this process. Every answer is checked against the OpenAPI document. */
export class Api {
  readonly url: string;
  readonly client: Client;

  constructor(
    readonly app: App,
    readonly serving: Serving,
  ) {
    this.url = serving.url;
    this.client = this.clientOf();
  }

  clientOf(token?: string) {
    return createClient({ baseUrl: this.url, token, fetch: describedFetch });
  }

  async token(...roles: string[]) {
    return (await this.app.access.tokens.create({ roles })).token;
  }

  /** Takes a line such as `GET /v1/folders`. */
  async send(line: string, { token, body, headers }: Options = {}) {
    const [method, path] = line.split(' ');
    const response = await describedFetch(this.url + path, {
      method,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: typeof body === 'string' || body instanceof Buffer ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = /^application\/(problem\+)?json\b/.test(response.headers.get('content-type') ?? '');
    const json = isJson && text ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, body: json, code: json?.code };
  }
}

export async function startApi(
  installation: Installation,
  { worker = true, log = undefined as App['log'] | undefined } = {},
) {
  const app = await installation.open({}, { log });
  const serving = await serve(app, { worker });
  installation.beforeDrop(() => serving.close());
  return new Api(app, serving);
}

export async function finished(client: Client, { id }: Pick<Job, 'id'>) {
  const isOpen = async () => ['queued', 'running'].includes((await client.getJob({ id })).state);
  await vi.waitUntil(async () => !(await isOpen()), { timeout: 100_000 });
  return client.getJob({ id });
}

export async function ensureAll(client: Client, ...titlePaths: string[]) {
  await client.batch({ operations: titlePaths.map((titlePath) => ({ op: 'ensure', titlePath })) });
}

/** The blocks of an event stream, each as its fields. */
export async function* eventsOf(response: Response): AsyncGenerator<Record<string, string>> {
  let rest = '';
  for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    const blocks = (rest + text).split('\n\n');
    rest = blocks.pop() ?? '';
    for (const block of blocks) yield Object.fromEntries(block.split('\n').map((line) => line.split(/: (.*)/, 2)));
  }
}
