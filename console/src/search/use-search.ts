import {
  type InfiniteData,
  keepPreviousData,
  type UseInfiniteQueryResult,
  useInfiniteQuery,
} from '@tanstack/react-query';
import { api, type Input, type PropertySettings, type Schema, type SearchAnswer } from '../data/api.ts';
import { LISTED_KINDS } from '../data/kinds.ts';
import { untilIndexed } from '../data/live.ts';
import { useWorkspace } from '../data/workspace.ts';
import { type Choice, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { useSettled } from '../state/use-settled.ts';
import { capitalized } from '../ui/format.ts';

const PROPERTY = 'properties.';
const FACET_TYPES: PropertySettings['type'][] = ['keyword', 'boolean', 'number', 'date'];
const MAX_FACETS = 16;

/** The facets to ask for, each with its heading. */
export function facetsOf({ nodeTypes }: Schema, choices: Choice[]): Map<string, string> {
  const declared = Object.values(nodeTypes)
    .flatMap(({ properties }) => Object.entries(properties))
    .filter(([, { type }]) => FACET_TYPES.includes(type))
    .map(([key, { label }]): Choice => [PROPERTY + key, label ?? capitalized(key)]);
  const facets = new Map([
    ['tree', 'Folder'],
    ['kind', 'Kind'],
    ['type', 'Type'],
    ...[...new Map(declared)].slice(0, MAX_FACETS),
    ['association', 'Linked item'],
  ]);
  for (const [facet] of choices) if (!facets.has(facet)) facets.set(facet, facet.slice(PROPERTY.length));
  return facets;
}

/** Runs the search that the URL describes. The previous results stay until the new ones arrive. */
export function useSearch(): UseInfiniteQueryResult<InfiniteData<SearchAnswer>> {
  const { schema, dim } = useWorkspace();
  const { q: typed, under, sort, choices } = useStore(place);
  const q = useSettled(typed.trim(), 60);
  const valuesOf = (facet: string): string[] => choices.filter(([name]) => name === facet).map(([, value]) => value);
  const filtered = choices.map(([facet]) => facet).filter((facet) => facet.startsWith(PROPERTY));
  const input: Input<'search'> = {
    dim,
    q: q || undefined,
    under: under || undefined,
    sort: sort || undefined,
    match: 'best',
    kind: LISTED_KINDS.filter((kind) => valuesOf('kind').length === 0 || valuesOf('kind').includes(kind)),
    type: valuesOf('type'),
    association: valuesOf('association'),
    filter: Object.fromEntries(filtered.map((facet) => [facet.slice(PROPERTY.length), valuesOf(facet)])),
    limit: 40,
  };
  const facet = [...facetsOf(schema, choices).keys()];
  return useInfiniteQuery({
    queryKey: ['search', input, facet],
    queryFn: ({ pageParam: cursor, signal }) =>
      api.search({ ...input, ...(cursor ? { cursor } : { facet }) }, { signal }),
    initialPageParam: '',
    getNextPageParam: (page) => page.nextCursor,
    placeholderData: keepPreviousData,
    gcTime: 30_000,
    refetchInterval: ({ state }) => !state.error && untilIndexed(state.data?.pages[0]?.seq),
  });
}
