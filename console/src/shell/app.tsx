import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useMemo } from 'react';
import { api, type Schema, type Session } from '../data/api.ts';
import { followJournal, isConnected, markPosition } from '../data/live.ts';
import { pointOf } from '../data/points.ts';
import { Workspace, WorkspaceContext } from '../data/workspace.ts';
import { UploadPanel } from '../files/upload-panel.tsx';
import { place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { DialogHost } from '../ui/dialog.tsx';
import { MenuHost } from '../ui/menu.tsx';
import { Failure, Loading, Notice } from '../ui/states.tsx';
import { ToastHost } from '../ui/toasts.tsx';
import { SignIn } from './sign-in.tsx';
import { TopBar } from './top-bar.tsx';
import { CurrentView } from './views.tsx';

export function App(): ReactNode {
  const session = useQuery({ queryKey: ['session'], queryFn: () => api.getSession() });
  const isLockedOut = session.data?.via === 'anonymous' && session.data.grants.length === 0;
  const schema = useQuery({
    queryKey: ['schema'],
    queryFn: async () => (await Promise.all([api.getSchema(), markPosition()]))[0],
    enabled: !!session.data && !isLockedOut,
  });
  if (isLockedOut) return <SignIn />;
  if (session.data && schema.data) return <Console session={session.data} schema={schema.data} />;
  const failed = [session, schema].find(({ error }) => error);
  return (
    <main className="centered">{failed ? <Failure error={failed.error} retry={failed.refetch} /> : <Loading />}</main>
  );
}

function Console({ session, schema }: { session: Session; schema: Schema }): ReactNode {
  const label = useStore(place).dim || session.dim || '';
  const workspace = useMemo(() => new Workspace(session, schema, pointOf(schema, label)), [session, schema, label]);
  useEffect(followWhileVisible, []);
  return (
    <WorkspaceContext value={workspace}>
      <TopBar />
      {!useStore(isConnected) && (
        <Notice tone="warning">The service does not answer, so this page may be out of date. Trying again…</Notice>
      )}
      <CurrentView />
      <DialogHost />
      <aside aria-label="Menu and uploads">
        <MenuHost />
        <UploadPanel />
      </aside>
      <ToastHost />
    </WorkspaceContext>
  );
}

/** Follows changes only while the tab is visible, since a browser has just six connections to a host. */
function followWhileVisible(): () => void {
  let following = new AbortController();
  const update = (): void => {
    following.abort();
    following = new AbortController();
    if (!document.hidden) void followJournal(following.signal);
  };
  update();
  document.addEventListener('visibilitychange', update);
  return () => {
    following.abort();
    document.removeEventListener('visibilitychange', update);
  };
}
