import {
  type QueryKey,
  type UseQueryOptions,
  type UseQueryResult,
  useInfiniteQuery,
  useQuery,
} from '@tanstack/react-query';
import { api, type Folder } from './api.ts';
import { useWorkspace } from './workspace.ts';

export function folderQuery(folder: string, dim: string | undefined): UseQueryOptions<Folder> {
  return {
    queryKey: ['folder', dim, folder],
    queryFn: ({ signal }) => api.getFolder({ folder, dim }, { signal }),
    enabled: folder !== '',
  };
}

/** The folder with this id or path, at the present point. */
export function useFolder(folder: string): UseQueryResult<Folder> {
  return useQuery(folderQuery(folder, useWorkspace().dim));
}

export interface List<Item> {
  /** `undefined` until the first page is there. */
  items: Item[] | undefined;
  error: Error | null;
  retry(): void;
  /** Present while there is a further page. */
  more?(): void;
}

export function useList<Item>(
  queryKey: QueryKey,
  fetchPage: (cursor: string | undefined, signal: AbortSignal) => Promise<{ items: Item[]; nextCursor: string | null }>,
  refetchInterval?: number,
): List<Item> {
  const query = useInfiniteQuery({
    queryKey,
    refetchInterval,
    queryFn: ({ pageParam, signal }) => fetchPage(pageParam, signal),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
  });
  return {
    items: query.data?.pages.flatMap((page) => page.items),
    error: query.error,
    retry: () => void query.refetch(),
    more: query.hasNextPage ? () => void query.fetchNextPage() : undefined,
  };
}
