import { Activity as ActivityIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Change, type Folder, hasCode } from '../data/api.ts';
import { ALL_KINDS } from '../data/kinds.ts';
import { useList } from '../data/queries.ts';
import { useWorkspace, type Workspace } from '../data/workspace.ts';
import { pane } from '../state/tree-state.ts';
import { Link } from '../ui/link.tsx';
import { Empty, Listed } from '../ui/states.tsx';
import { ChangeEntry, isByEditor } from './change-entry.tsx';

/** Journal positions in a page. */
const SPAN = 100;

interface Activity {
  change: Change;
  node?: Folder;
  /** The title of a node that is deleted, or not in this language. */
  title?: string;
}

/** The whole tree's changes, newest first. */
export function ActivityView(): ReactNode {
  const workspace = useWorkspace();
  const list = useList(['activity', workspace.dim], (cursor, signal) => loadActivity(workspace, cursor, signal));
  const subjectOf = ({ change, node, title }: Activity): ReactNode => {
    if (node)
      return (
        <Link to={{ view: 'tree', folder: node.id }} onFollow={() => pane.set('main')}>
          <bdi>{node.title}</bdi>
        </Link>
      );
    return change.folderId && <bdi>{title ?? `a ${change.nodeKind} that is no longer here`}</bdi>;
  };
  return (
    <div className="page narrow">
      <h1>Activity</h1>
      <Listed
        list={list}
        empty={
          <Empty icon={ActivityIcon} title="No changes yet">
            What anyone changes shows here.
          </Empty>
        }
      >
        {(entries) => (
          <ol className="history" aria-label="Changes">
            {entries.map((entry) => (
              <ChangeEntry key={entry.change.seq} change={entry.change} node={entry.node} subject={subjectOf(entry)} />
            ))}
          </ol>
        )}
      </Listed>
    </div>
  );
}

/** The feed runs forwards, so a page is the span of positions that ends at the cursor. */
async function loadActivity(
  workspace: Workspace,
  cursor: string | undefined,
  signal: AbortSignal,
): Promise<{ items: Activity[]; nextCursor: string | null }> {
  const { dim } = workspace;
  const end = cursor ? Number(cursor) : (await api.listChanges({ after: 'latest' }, { signal })).seq;
  const start = Math.max(0, end - SPAN);
  let isOldest = start === 0;
  const changes: Change[] = [];
  for (let after = start; after < end; ) {
    try {
      const page = await api.listChanges({ after, limit: end - after, kind: ALL_KINDS }, { signal });
      changes.push(...page.items.filter((change) => change.seq <= end && isByEditor(change)));
      after = page.seq;
    } catch (error) {
      if (!hasCode(error, 'cursor_expired') || Number(error.problem.oldest) <= after) throw error;
      [after, isOldest] = [Number(error.problem.oldest), true];
    }
  }
  const ids = [...new Set(changes.flatMap(({ folderId }) => folderId ?? []))];
  const found = ids.length > 0 ? (await api.lookupFolders({ folders: ids, dim }, { signal })).items : [];
  const hasDeleted = found.includes(null) && workspace.maySomewhere('restore');
  const trash = hasDeleted ? (await api.listTrash({ dim, kind: ALL_KINDS }, { signal })).items : [];
  const items = changes.reverse().map((change) => ({
    change,
    node: found.find((node) => node?.id === change.folderId) ?? undefined,
    title:
      trash.find(({ folderId }) => folderId === change.folderId)?.title ??
      (change.fields.find(({ field }) => field === 'title')?.to as string | undefined),
  }));
  return { items, nextCursor: isOldest ? null : String(start) };
}
