import {
  Activity,
  ArrowDownUp,
  Database,
  FolderTree,
  KeyRound,
  Languages,
  type LucideIcon,
  Search,
  Trash2,
} from 'lucide-react';
import { type ComponentType, type ReactNode, useEffect } from 'react';
import { useFolder } from '../data/queries.ts';
import { useWorkspace, type Workspace } from '../data/workspace.ts';
import { DetailsView } from '../details/details-view.tsx';
import { ActivityView } from '../history/activity-view.tsx';
import { IndexView } from '../index-admin/index-view.tsx';
import { IntegrationsView } from '../integrations/integrations-view.tsx';
import { SearchView } from '../search/search-view.tsx';
import { place, type View } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { pane } from '../state/tree-state.ts';
import { TransferView } from '../transfer/transfer-view.tsx';
import { TranslateView } from '../translate/translate-view.tsx';
import { TrashView } from '../trash/trash-view.tsx';
import { TreePane } from '../tree/tree-pane.tsx';

interface ViewEntry {
  view: View;
  label: string;
  icon: LucideIcon;
  content: ComponentType;
  hasTree?: boolean;
}

const TREE: ViewEntry = { view: 'tree', label: 'Tree', icon: FolderTree, content: DetailsView, hasTree: true };

/** The views that this caller has the rights for. */
export function viewsFor(workspace: Workspace): ViewEntry[] {
  const transfer = workspace.maySomewhere('create') ? 'Import & export' : 'Export';
  const entries: (ViewEntry | false)[] = [
    TREE,
    { view: 'search', label: 'Search', icon: Search, content: SearchView },
    workspace.hasPoints && {
      view: 'translate',
      label: 'Translate',
      icon: Languages,
      content: TranslateView,
      hasTree: true,
    },
    { view: 'transfer', label: transfer, icon: ArrowDownUp, content: TransferView },
    { view: 'activity', label: 'Activity', icon: Activity, content: ActivityView },
    workspace.maySomewhere('restore') && { view: 'trash', label: 'Trash', icon: Trash2, content: TrashView },
    workspace.session.admin && { view: 'index', label: 'Index', icon: Database, content: IndexView },
    workspace.session.admin && {
      view: 'integrations',
      label: 'Tokens & webhooks',
      icon: KeyRound,
      content: IntegrationsView,
    },
  ];
  return entries.filter((entry) => !!entry);
}

export function CurrentView(): ReactNode {
  const { view, folder } = useStore(place);
  const { label, content: Content, hasTree } = viewsFor(useWorkspace()).find((entry) => entry.view === view) ?? TREE;
  const title = useFolder(view === 'tree' ? folder : '').data?.title ?? label;
  useEffect(() => {
    document.title = `${title} · Foldex`;
  }, [title]);
  const shown = useStore(pane);
  return (
    <main className="panes" data-pane={hasTree ? shown : 'main'}>
      {hasTree && <TreePane />}
      <div className="main-pane" key={view}>
        <Content />
      </div>
    </main>
  );
}
