import { readFileSync } from 'node:fs';
import type { estypes } from '@elastic/elasticsearch';
import { Client, errors, SniffingTransport } from '@elastic/elasticsearch';
import { FoldexError, quote } from '../../../common/errors.ts';
import { AccessRefused } from '../../../common/retry.ts';
import type { EngineFault } from '../engine.ts';
import { type Generation, IndexMissing } from '../indices.ts';
import type { ElasticsearchOptions } from './options.ts';

/** The timeout of a read. A request that may take longer passes `PATIENT`. */
const TIMEOUT_MS = 8000;

export const PATIENT = { requestTimeout: 60_000 } as const;

/** Sends plain JSON and takes any product's answer. OpenSearch refuses the client's own content type with 406. */
class PlainTransport extends SniffingTransport {
  constructor(options: ConstructorParameters<typeof SniffingTransport>[0]) {
    super({ ...options, productCheck: undefined, vendoredHeaders: undefined });
  }
}

export function openClient({ url, username, password, apiKey, caFile }: ElasticsearchOptions): Client {
  const nodes = url.split(',').map((node) => node.trim());
  if (!nodes.every((node) => /^https?:\/\//.test(node) && URL.canParse(node))) {
    throw new FoldexError('invalid_settings', 'ELASTICSEARCH_URL is no URL. Write it like http://localhost:9200.');
  }
  const basic = password === undefined ? undefined : { username: username ?? 'elastic', password };
  return new Client({
    nodes,
    Transport: PlainTransport,
    auth: apiKey ? { apiKey } : basic,
    tls: caFile ? { ca: readAuthority(caFile) } : undefined,
    requestTimeout: TIMEOUT_MS,
    // Each node gets one try. A second one would make the client sleep for seconds.
    maxRetries: nodes.length - 1,
    redaction: { type: 'remove' },
  });
}

function readAuthority(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new FoldexError('invalid_settings', `ELASTICSEARCH_CA_FILE: ${quote(file)} cannot be read (${code}).`);
  }
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof errors.ResponseError ? error.statusCode : undefined;
}

/** The type of a server's error, such as `index_not_found_exception`. */
export function typeOf(error: unknown): string | undefined {
  return error instanceof errors.ResponseError ? error.body?.error?.type : undefined;
}

/** The whole answer of a refused request as text, since the cause may be nested at any depth. */
export function answerOf(error: unknown): string {
  return error instanceof errors.ResponseError ? JSON.stringify(error.body ?? '') : '';
}

interface Fault extends EngineFault {
  /** `outage` passes by itself. The others need an operator. */
  readonly kind: 'outage' | 'access' | 'clauses';
}

export function accessFault(status: 401 | 403, reason: string): Fault {
  if (status === 401) {
    const cure = 'Check ELASTICSEARCH_USERNAME and _PASSWORD, or _API_KEY.';
    return { kind: 'access', cause: 'Elasticsearch refuses the login.', cure };
  }
  const cure = reason.includes('cluster_block_exception')
    ? 'Lift the block.'
    : 'Grant the user "manage", "read" and "write" on the indices that begin with FOLDEX_PREFIX.';
  return { kind: 'access', cause: `Elasticsearch forbids the request: ${reason.slice(0, 400)}.`, cure };
}

/** What is wrong with the server or the way to it; `undefined` when the request itself is at fault. */
export function faultOf(error: unknown): Fault | undefined {
  if (!(error instanceof errors.ElasticsearchClientError)) return undefined;
  const [status, answer, reason] = [statusOf(error), answerOf(error), reasonOf(error)];
  if (status === 401 || status === 403) return accessFault(status, reason);
  if (answer.includes("'search.allow_expensive_queries' is set to false")) {
    const cause = 'Elasticsearch refuses prefix and range queries, because search.allow_expensive_queries is false.';
    return { kind: 'access', cause, cure: 'Set it to true in the settings of the cluster.' };
  }
  if (/too_many_(nested_)?clauses|maxClauseCount/.test(answer)) {
    const cause = 'The query has more clauses than indices.query.bool.max_clause_count allows.';
    const cure = 'Use fewer words and filters, or raise that setting. Elasticsearch 8 derives it from its heap size.';
    return { kind: 'clauses', cause, cure };
  }
  if (status === 429 || (status ?? 0) >= 500 || typeOf(error) === 'index_closed_exception') {
    const cause = `Elasticsearch cannot serve now (${typeOf(error) ?? `HTTP ${status}`}).`;
    return { kind: 'outage', cause, cure: 'Try again shortly.' };
  }
  if (status !== undefined) return undefined;
  const cure = /certificate/i.test(reason)
    ? 'Name its certificate authority in ELASTICSEARCH_CA_FILE.'
    : 'Check that it runs at ELASTICSEARCH_URL.';
  return { kind: 'outage', cause: `Elasticsearch cannot be reached (${reason.slice(0, 200) || error.name}).`, cure };
}

export function errorOf({ kind, cause, cure }: Fault): FoldexError {
  const message = `${cause} ${cure}`;
  if (kind === 'access') return new AccessRefused('search_unavailable', message);
  return new FoldexError(kind === 'clauses' ? 'limit_exceeded' : 'search_unavailable', message);
}

/** Translates an error of the client, which must not travel on: it holds the request with its credentials. */
export function unavailable(error: unknown): unknown {
  const fault = faultOf(error);
  if (fault) return errorOf(fault);
  if (!(error instanceof errors.ResponseError)) return error;
  return new Error(`Elasticsearch answered ${error.statusCode}: ${reasonOf(error)}`);
}

/** An error's message on one line, without the credentials of any URL. */
export function reasonOf(error: Error): string {
  return error.message
    .replace(/\/\/[^/@\s]*@/g, '//')
    .replace(/\s+/g, ' ')
    .slice(0, 1000);
}

/** What a failed request on one of a generation's indices means. */
export function failureOf(error: unknown, generation: Pick<Generation, 'id'>): unknown {
  return typeOf(error) === 'index_not_found_exception' ? new IndexMissing(generation) : unavailable(error);
}

/** What the failure of one document in a multi-get means. */
export function readFailureOf({ _index, error }: estypes.MgetMultiGetError, generation: Pick<Generation, 'id'>): Error {
  if (error.type === 'index_not_found_exception') return new IndexMissing(generation);
  return new FoldexError('search_unavailable', `Elasticsearch cannot read ${_index} (${error.type}).`);
}
