import { useQuery } from '@tanstack/react-query';
import { api, type Folder } from '../data/api.ts';
import { isId } from '../data/links.ts';
import { useWorkspace } from '../data/workspace.ts';

/** What has the typed text as its id or external id, and the folders that an item with that id is linked to. */
export function useExactMatches(q: string): { node: Folder; reason: string }[] {
  const { dim } = useWorkspace();
  const { data } = useQuery({
    queryKey: ['exact', dim, q],
    enabled: q !== '' && q.length <= 500,
    gcTime: 0,
    queryFn: async ({ signal }) => {
      const [named, linked] = await Promise.all([
        api.lookupFolders({ folders: [`externalId:${q}`, ...(isId(q) ? [q] : [])], dim }, { signal }),
        api.listFoldersOfRef({ ref: q, dim, limit: 20 }, { signal }),
      ]);
      return [
        ...named.items.flatMap((node) => (node ? [{ node, reason: 'Has this id' }] : [])),
        ...linked.items.map((node) => ({ node, reason: 'Links this item' })),
      ];
    },
  });
  return data ?? [];
}
