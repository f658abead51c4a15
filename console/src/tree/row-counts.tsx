import { useQuery } from '@tanstack/react-query';
import { File as FileIcon, Folder as FolderIcon, Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Folder } from '../data/api.ts';
import { untilIndexed } from '../data/live.ts';
import { useWorkspace } from '../data/workspace.ts';
import { useStore } from '../state/store.ts';
import { order } from '../state/tree-state.ts';
import { counted, number } from '../ui/format.ts';

/** Counts are shown for this many of a folder's subfolders. */
const MAX_COUNTED = 1000;

interface Counts {
  seq: number;
  held: Map<string, number>;
  linked: Map<string, number | undefined>;
}

/** The files and records, and the linked items, in a folder and all below it. Siblings share one query. */
export function RowCounts({ folder, subfolders }: { folder: Folder; subfolders?: number }): ReactNode {
  const { dim } = useWorkspace();
  const sort = useStore(order);
  const parent = folder.parentId ?? undefined;
  const { data } = useQuery<Counts>({
    queryKey: ['counts', dim, parent, sort],
    retry: false,
    refetchInterval: ({ state }) => !state.error && untilIndexed(state.data?.seq),
    queryFn: async ({ signal }) => {
      const { facets, seq } = await api.search(
        {
          dim,
          under: parent,
          kind: ['file', 'record'],
          facet: 'tree',
          facetLimit: MAX_COUNTED,
          limit: 0,
        },
        { signal },
      );
      const query = { dim, sort, counts: true, fields: 'refCount', limit: MAX_COUNTED };
      const { items } = await (parent
        ? api.listChildren({ folder: parent, ...query }, { signal })
        : api.listRoots(query, { signal }));
      return {
        seq,
        held: new Map(facets.tree?.map(({ value, count }) => [value, count])),
        linked: new Map(items.map(({ id, refCount }) => [id, refCount])),
      };
    },
  });
  const [held = 0, linked = 0] = [data?.held.get(folder.id), data?.linked.get(folder.id)];
  const counts = [
    { count: held, icon: FileIcon, title: counted(held, 'file or record', 'files and records') },
    { count: linked === held ? 0 : linked, icon: Link2, title: counted(linked, 'linked item') },
    { count: held + linked > 0 ? 0 : (subfolders ?? 0), icon: FolderIcon, title: counted(subfolders ?? 0, 'folder') },
  ];
  return (
    <span className="row-counts">
      {counts.map(
        ({ count, icon: Icon, title }) =>
          count > 0 && (
            <span key={title} className="count" title={title} data-count={number(count)}>
              <Icon />
            </span>
          ),
      )}
    </span>
  );
}
