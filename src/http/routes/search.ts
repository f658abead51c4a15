import { SearchQuery, SuggestQuery } from '../../search/requests.ts';
import { SearchAnswer, SuggestAnswer } from '../../search/responses.ts';
import { found, route } from '../router/route.ts';

const refusals = ['folder_not_found', 'cursor_expired', 'search_unavailable', 'index_behind'] as const;

export const search = route({
  method: 'get',
  path: '/v1/search',
  summary: 'Search, filter and count',
  description:
    'Filters are written `filter[color]=red`, `filter[size][gte]=5`, `filter[color][not]=red` and `filter[color][exists]=false`.',
  traits: ['point', 'view'],
  query: SearchQuery,
  answers: { 200: SearchAnswer },
  refusals,
  handle: (call) => found(call.app.search.search(call.viewer, call.dim, call.query, { signal: call.untilGone() })),
});

export const suggest = route({
  method: 'get',
  path: '/v1/suggest',
  summary: 'Complete what has been typed',
  traits: ['point', 'view'],
  query: SuggestQuery,
  answers: { 200: SuggestAnswer },
  refusals,
  handle: (call) => found(call.app.search.suggest(call.viewer, call.dim, call.query, { signal: call.untilGone() })),
});
