import type { UseQueryOptions } from '@tanstack/react-query';
import { api, type Change, cache, type Folder, type FolderPage } from './api.ts';

/** The id used for the parent of the roots. */
export const TOP = 'top';

const FIRST_PAGE = 200;
const PAGE = 1000;

/** The children of a folder that have been loaded so far. */
export interface Branch extends FolderPage {
  total: number;
}

export interface BranchKey {
  parent: string;
  dim: string | undefined;
  sort: 'position' | 'title';
}

export function branchQuery(key: BranchKey): UseQueryOptions<Branch> {
  return { queryKey: ['branch', key], queryFn: ({ signal }) => loadBranch(key, signal) };
}

export function cachedBranch(key: BranchKey): Branch | undefined {
  return cache.getQueryData(['branch', key]);
}

/** Adds the next page. Calls that overlap share one request. */
export async function extendBranch(key: BranchKey): Promise<void> {
  const cursor = cachedBranch(key)?.nextCursor;
  if (!cursor) return;
  const page = await cache.fetchQuery({
    queryKey: ['page', key, cursor],
    queryFn: () => listPage(key, { cursor, limit: PAGE }),
    staleTime: 0,
    gcTime: 0,
  });
  cache.setQueryData<Branch>(['branch', key], (branch) =>
    branch?.nextCursor === cursor ? joined(branch, page) : undefined,
  );
}

/** Puts a written folder into the cached lists at once, before they reload. */
export function replaceInBranches(folder: Folder, dim: string | undefined): void {
  cache.setQueriesData<Branch>({ queryKey: ['branch', { parent: folder.parentId ?? TOP, dim }] }, (branch) =>
    branch ? { ...branch, items: branch.items.map((item) => (item.id === folder.id ? folder : item)) } : undefined,
  );
}

/** Reloads every short list, and a long one only if the changes affect it. */
export function needsReload({ parent }: BranchKey, branch: Branch | undefined, changes: Change[]): boolean {
  if (!branch || branch.total <= PAGE) return true;
  const ids = new Set<unknown>();
  for (const { kind, folderId, fields } of changes) {
    ids.add(folderId);
    for (const { field, from, to } of fields) {
      if (field === 'parentId') ids.add(from ?? TOP).add(to ?? TOP);
      // The journal does not say under which parent a folder was reordered, or came into view.
      if (field === 'position' || (field === 'title' && kind === 'updated' && from === null)) return true;
    }
  }
  const isNamed = ({ id }: { id: string }): boolean => ids.has(id);
  return ids.has(parent) || branch.items.some(isNamed) || !!branch.items[0]?.ancestors.some(isNamed);
}

/** A reload fetches as much as was there before, so that the rows in view stay. */
async function loadBranch(key: BranchKey, signal: AbortSignal): Promise<Branch> {
  const missing = (loaded: number): number => Math.min(PAGE, (cachedBranch(key)?.items.length ?? 0) - loaded);
  const first = await listPage(key, { limit: Math.max(FIRST_PAGE, missing(0)), count: true }, signal);
  let branch: Branch = { ...first, total: first.total ?? first.items.length };
  while (branch.nextCursor && missing(branch.items.length) > 0) {
    branch = joined(branch, await listPage(key, { cursor: branch.nextCursor, limit: PAGE }, signal));
  }
  return branch;
}

function joined(branch: Branch, page: FolderPage): Branch {
  return { items: branch.items.concat(page.items), nextCursor: page.nextCursor, total: branch.total };
}

function listPage(
  { parent, ...query }: BranchKey,
  page: { cursor?: string; limit: number; count?: boolean },
  signal?: AbortSignal,
): Promise<FolderPage> {
  const input = { ...query, ...page };
  return parent === TOP ? api.listRoots(input, { signal }) : api.listChildren({ folder: parent, ...input }, { signal });
}
