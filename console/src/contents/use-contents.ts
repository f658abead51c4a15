import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import { api, type Change, type Folder, type FolderPage } from '../data/api.ts';
import { LISTED_KINDS } from '../data/kinds.ts';
import { loadLinks } from '../data/links.ts';
import { untilIndexed } from '../data/live.ts';
import type { List } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';

const FIRST_PAGE = 100;
const PAGE = 300;
/** A list of more pages than this is reloaded only by a change that names it. */
const CHEAP_PAGES = 3;
const CHILD_SORTS = ['', 'title', '-title'] as const;

export interface ContentsQuery {
  /** `null` is the top level. */
  folder: Folder | null;
  q: string;
  /** One kind, or empty for all. */
  kind: (typeof LISTED_KINDS)[number] | '';
  /** As search takes it, or empty for the folder's own order. */
  sort: string;
}

/** Where the next page comes from. Subfolders come first, then the folder's own items, then those linked to it. */
interface Position {
  part: 'folders' | 'items' | 'links';
  cursor?: string;
}

interface Page {
  nodes: Folder[];
  next: Position | null;
  /** How many this page adds to the total. */
  count: number;
  /** The index's position, where the page comes from search. */
  seq?: number;
}

export interface FolderContents extends List<Folder> {
  total: number;
}

/** What a folder holds, a page at a time. The tree answers where it can, and search for a filter or another order. */
export function useContents({ folder, q, kind, sort }: ContentsQuery): FolderContents {
  const { dim } = useWorkspace();
  const kinds = kind ? [kind] : LISTED_KINDS;
  const childSort = CHILD_SORTS.find((name) => name === sort);

  const children = async (
    asked: Folder['kind'][],
    cursor: string | undefined,
    signal: AbortSignal,
  ): Promise<FolderPage> => {
    if (asked.length === 0) return { items: [], nextCursor: null };
    const input = {
      dim,
      kind: asked,
      sort: childSort || undefined,
      cursor,
      count: !cursor,
      limit: cursor ? PAGE : FIRST_PAGE,
    };
    return folder ? api.listChildren({ folder: folder.id, ...input }, { signal }) : api.listRoots(input, { signal });
  };
  const itemKinds = kinds.filter((name) => name !== 'folder');
  const load = async ({ part, cursor }: Position, signal: AbortSignal): Promise<Page> => {
    if (folder && (q || childSort === undefined)) {
      const input = {
        dim,
        parent: folder.id,
        kind: kinds,
        q: q || undefined,
        sort: sort || undefined,
        cursor,
        limit: FIRST_PAGE,
      };
      const { items, nextCursor, total, seq } = await api.search(input, { signal });
      return { nodes: items, seq, count: cursor ? 0 : total, next: nextCursor ? { part, cursor: nextCursor } : null };
    }
    if (part === 'links') {
      const page = await loadLinks({ folder: folder?.id ?? '', dim, cursor, limit: PAGE }, signal);
      const nodes = page.items.flatMap(({ node }) =>
        node && node.parentId !== folder?.id && itemKinds.some((name) => name === node.kind) ? [node] : [],
      );
      return { nodes, count: nodes.length, next: page.nextCursor ? { part, cursor: page.nextCursor } : null };
    }
    const asked = part === 'items' ? itemKinds : kinds.filter((name) => name === 'folder');
    const page = await children(folder?.kind === 'record' && part === 'folders' ? ['content'] : asked, cursor, signal);
    const found = { nodes: page.items, count: page.total ?? 0 };
    if (page.nextCursor) return { ...found, next: { part, cursor: page.nextCursor } };
    if (part === 'items' && folder?.kind !== 'folder') return { ...found, next: null };
    const rest = await load({ part: part === 'folders' ? 'items' : 'links' }, signal);
    return { nodes: [...found.nodes, ...rest.nodes], count: found.count + rest.count, next: rest.next };
  };
  const isAffected = (data: { pages: Page[] } | undefined, changes: Change[]): boolean => {
    if (!data || data.pages.length <= CHEAP_PAGES) return true;
    const named = new Set(changes.flatMap(({ folderId, fields }) => [folderId, ...fields.map(({ to }) => to)]));
    return named.has(folder?.id ?? null) || data.pages.some(({ nodes }) => nodes.some(({ id }) => named.has(id)));
  };
  const query = useInfiniteQuery({
    queryKey: ['contents', dim, folder?.id, q, kind, sort],
    queryFn: ({ pageParam, signal }) => load(pageParam, signal),
    initialPageParam: { part: 'folders' } as Position,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
    refetchInterval: ({ state }) => !state.error && untilIndexed(state.data?.pages[0]?.seq),
    meta: { isAffected },
  });
  const pages = query.data?.pages;
  return {
    items: useMemo(() => pages?.flatMap(({ nodes }) => nodes), [pages]),
    total: pages?.reduce((sum, { count }) => sum + count, 0) ?? 0,
    error: query.error,
    retry: () => void query.refetch(),
    more: query.hasNextPage && !query.isFetching && !query.error ? () => void query.fetchNextPage() : undefined,
  };
}
