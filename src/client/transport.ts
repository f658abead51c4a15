import type { Problem } from './generated/types.ts';
import { randomKey, wait, waitAfter } from './retry.ts';

export interface ClientOptions {
  /** Where the service is, without `/v1`. In a page that the service itself serves, leave it out. */
  baseUrl?: string;
  /** An API token or a JWT, or a function that gives the current one. Without it, the session's cookie counts. */
  token?: string | (() => string | Promise<string>);
  /** Set it to `include` for a session with a service at another origin. */
  credentials?: 'omit' | 'same-origin' | 'include';
  fetch?: typeof fetch;
  /** How often a call is repeated after a network failure or a passing refusal, where that is safe. Default 2. */
  retries?: number;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** The folder's `version`, or its `ETag`. The write is refused when the folder has changed since. */
  ifMatch?: number | string;
  /** A repeat with the same key answers as the first request did, and writes nothing. */
  idempotencyKey?: string;
}

/** How an operation's input becomes a request. */
export interface Endpoint {
  readonly method: string;
  readonly path: string;
  /** With a JSON body, the keys that go into the query all the same. */
  readonly query?: readonly string[];
  readonly body?: 'json' | 'file';
  /** The answer is not JSON, and is handed over as a `Response`. */
  readonly raw?: boolean;
  /** A repeat is safe: `always` for a read, and `keyed` for a write that takes an idempotency key. */
  readonly repeat?: 'always' | 'keyed';
}

/** A refusal by the service. A network failure rejects as `fetch` does. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: Problem['code'];
  readonly status: number;

  constructor(
    readonly problem: Problem,
    /** Seconds after which a repeat may succeed. */
    readonly retryAfter?: number,
  ) {
    super(problem.detail);
    this.code = problem.code;
    this.status = problem.status;
  }
}

export class Transport {
  seq = 0;
  #csrfToken: string | undefined;

  constructor(private readonly options: ClientOptions) {}

  url(endpoint: Endpoint, input: object): string {
    return this.#split(endpoint, input).url;
  }

  async call(endpoint: Endpoint, input: object, options: CallOptions): Promise<unknown> {
    // A file may be a stream, which can be sent only once.
    const retries = endpoint.repeat && endpoint.body !== 'file' ? (this.options.retries ?? 2) : 0;
    const needsKey = retries > 0 && endpoint.repeat === 'keyed';
    const keyed = needsKey ? { ...options, idempotencyKey: options.idempotencyKey ?? randomKey() } : options;
    const request = this.#split(endpoint, input);
    for (let failures = 0; ; failures++) {
      try {
        return await this.#send(endpoint, request, keyed);
      } catch (error) {
        const ms = failures < retries ? waitAfter(error, failures) : undefined;
        if (ms === undefined) throw error;
        await wait(ms, options.signal);
      }
    }
  }

  async #send(
    endpoint: Endpoint,
    { url, rest }: { url: string; rest: Record<string, unknown> },
    options: CallOptions,
  ): Promise<unknown> {
    const headers = await this.#headers(options);
    if (endpoint.body) headers.set('Content-Type', `application/${endpoint.body === 'json' ? 'json' : 'octet-stream'}`);
    const body = endpoint.body === 'json' ? JSON.stringify(rest) : rest.file;
    const { method } = endpoint;
    const init = {
      method,
      headers,
      body,
      duplex: 'half',
      signal: options.signal,
      credentials: this.options.credentials,
    };
    const response = await (this.options.fetch ?? fetch)(url, init as RequestInit);
    if (!response.ok) throw await errorOf(response);
    this.seq = Math.max(this.seq, Number(response.headers.get('Foldex-Seq')));
    if (endpoint.raw) return response;
    if (response.status === 204) return undefined;
    const answer = (await response.json()) as { csrfToken?: string | null };
    if (endpoint.path === '/v1/session') this.#csrfToken = answer.csrfToken ?? undefined;
    return answer;
  }

  #split(endpoint: Endpoint, input: object): { url: string; rest: Record<string, unknown> } {
    const rest: Record<string, unknown> = { ...input };
    const take = (key: string): unknown => {
      const value = rest[key];
      delete rest[key];
      return value;
    };
    const path = endpoint.path.replace(/\{(\w+)\}/g, (_, key) => segmentOf(key, take(key)));
    const query = new URLSearchParams();
    const keys = endpoint.body === 'json' ? (endpoint.query ?? []) : Object.keys(rest).filter((key) => key !== 'file');
    for (const key of keys) append(query, key, key === 'dim' ? dimText(take(key)) : take(key));
    const base = (this.options.baseUrl ?? '').replace(/\/+$/, '');
    return { url: `${base}${path}${String(query) && '?'}${query}`, rest };
  }

  async #headers({ ifMatch, idempotencyKey }: CallOptions): Promise<Headers> {
    const { token } = this.options;
    const headers = new Headers();
    if (token) headers.set('Authorization', `Bearer ${typeof token === 'string' ? token : await token()}`);
    else if (this.#csrfToken) headers.set('Foldex-CSRF', this.#csrfToken);
    if (ifMatch !== undefined) headers.set('If-Match', typeof ifMatch === 'number' ? `"${ifMatch}"` : ifMatch);
    if (idempotencyKey !== undefined) headers.set('Idempotency-Key', idempotencyKey);
    return headers;
  }
}

/** `fetch` would resolve a segment of dots, and so turn "remove the ref `..`" into "delete the folder". */
function segmentOf(key: string, value: unknown): string {
  if (typeof value !== 'string' || value === '') throw new TypeError(`${key} must be a text that is not empty.`);
  // The service trims text, so a trailing space keeps the dots a name.
  return encodeURIComponent(/^\.\.?$/.test(value) ? `${value} ` : value);
}

/** Takes a point as an answer gives it, in which no values stand for the neutral variant. */
function dimText(dim: unknown): unknown {
  if (typeof dim !== 'object' || dim === null) return dim;
  return (
    Object.entries(dim)
      .map((pair) => pair.join(':'))
      .join(',') || 'none'
  );
}

function append(query: URLSearchParams, key: string, value: unknown): void {
  if (value === undefined || value === null) return;
  if (Array.isArray(value)) for (const item of value) append(query, key, item);
  else if (typeof value !== 'object') query.append(key, String(value));
  else for (const [name, item] of Object.entries(value)) append(query, `${key}[${name}]`, item);
}

async function errorOf(response: Response): Promise<ApiError> {
  const { status, statusText, headers } = response;
  const text = await response.text();
  const detail = `The answer ${status} did not come from Foldex. Check the address and any proxy in between.`;
  const problem: Problem = headers.get('Content-Type')?.startsWith('application/problem+json')
    ? JSON.parse(text)
    : { type: 'about:blank', title: statusText, status, code: 'internal', detail };
  return new ApiError(problem, Number(headers.get('Retry-After')) || undefined);
}
