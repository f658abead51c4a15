import { QueryCache, QueryClient } from '@tanstack/react-query';
import { ApiError, createClient, type Problem } from '../../../src/client/index.ts';

export type * from '../../../src/client/index.ts';
export { ApiError, paginate } from '../../../src/client/index.ts';

export const api = createClient({ baseUrl: new URL('.', location.href).href });

export const cache = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, { queryKey }) => queryKey[0] !== 'session' && noticeSignOut(error),
  }),
  defaultOptions: {
    queries: {
      // The change feed says what is out of date.
      staleTime: Infinity,
      // The service is often on this machine, so being offline says nothing about it.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && !(error instanceof ApiError && error.status < 500),
    },
    mutations: { networkMode: 'always' },
  },
});

export function hasCode(error: unknown, ...codes: Problem['code'][]): error is ApiError {
  return error instanceof ApiError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  if (error instanceof TypeError) return 'The service does not answer. Check that it is running, then try again.';
  return error instanceof Error ? error.message : String(error);
}

const FIELD_OF_CODE: Partial<Record<Problem['code'], string>> = {
  title_taken: 'title',
  name_taken: 'name',
  slug_taken: 'slug',
  external_id_taken: 'externalId',
  type_not_allowed: 'type',
};

/** An error's messages by field. */
export function fieldErrorsOf(error: unknown): Map<string, string> {
  if (!(error instanceof ApiError)) return new Map();
  const field = FIELD_OF_CODE[error.code];
  if (field) return new Map([[field, error.message]]);
  return new Map(error.problem.errors?.map(({ field, message }) => [field, message]));
}

/** Reloads the session after a 401 or 403: it may have ended, or its role may have changed. */
export function noticeSignOut(error: unknown): void {
  if (hasCode(error, 'unauthenticated', 'forbidden')) void cache.invalidateQueries({ queryKey: ['session'] });
}
