import { readFileSync } from 'node:fs';
import { Client, errors } from '@elastic/elasticsearch';
import { FoldexError, quote } from '../../../common/errors.ts';
import type { ElasticsearchOptions } from './options.ts';

/** For reads. A request that may take longer passes `PATIENT`. */
const TIMEOUT_MS = 8000;

export const PATIENT = { requestTimeout: 60_000 } as const;

export function openClient({ url, username, password, apiKey, caFile }: ElasticsearchOptions): Client {
  const nodes = url.split(',').map((node) => node.trim());
  if (!nodes.every((node) => /^https?:\/\//.test(node) && URL.canParse(node))) {
    throw new FoldexError('invalid_settings', 'ELASTICSEARCH_URL is no URL. Write it like http://localhost:9200.');
  }
  const basic = password === undefined ? undefined : { username: username ?? 'elastic', password };
  return new Client({
    nodes,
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

/** Such as `index_not_found_exception`. */
export function typeOf(error: unknown): string | undefined {
  return error instanceof errors.ResponseError ? error.body?.error?.type : undefined;
}

/**
 * `search_unavailable` for whatever is not the request's fault; any other error as it is. The client's error is left
 * behind, since it holds the request with its credentials.
 */
export function unavailable(error: unknown): unknown {
  if (!(error instanceof errors.ElasticsearchClientError)) return error;
  const status = statusOf(error);
  const reason = error.message.replace(/\/\/[^/@\s]*@/g, '//').replace(/\s+/g, ' ');
  const refuse = (message: string): FoldexError => new FoldexError('search_unavailable', message);
  if (status === 401) {
    return refuse('Elasticsearch refuses the login. Check ELASTICSEARCH_USERNAME and _PASSWORD, or _API_KEY.');
  }
  if (status === 403) return refuse(`Elasticsearch forbids the request: ${reason.slice(0, 400)}`);
  if (status === 429 || (status ?? 0) >= 500 || typeOf(error) === 'index_closed_exception') {
    return refuse(`Elasticsearch cannot serve now (${typeOf(error) ?? `HTTP ${status}`}). Try again shortly.`);
  }
  if (status !== undefined) return new Error(`Elasticsearch answered ${status}: ${reason}`);
  const cure = /certificate/i.test(reason)
    ? 'Name its certificate authority in ELASTICSEARCH_CA_FILE.'
    : 'Check that it runs at ELASTICSEARCH_URL.';
  return refuse(`Elasticsearch cannot be reached (${reason.slice(0, 200) || error.name}). ${cure}`);
}
