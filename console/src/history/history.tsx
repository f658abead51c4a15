import { type ReactNode, useState } from 'react';
import { api, type Folder } from '../data/api.ts';
import { useList } from '../data/queries.ts';
import { Button } from '../ui/button.tsx';
import { Section } from '../ui/section.tsx';
import { Listed } from '../ui/states.tsx';
import { ChangeEntry, isByEditor } from './change-entry.tsx';

const FIRST_SHOWN = 6;

/** A node's entries in the journal, newest first. */
export function FolderHistory({ folder }: { folder: Folder }): ReactNode {
  const list = useList(['history', folder.id], (cursor, signal) =>
    api
      .listChanges({ folder: folder.id, cursor, limit: 1000 }, { signal })
      .then((page) => ({ ...page, items: page.items.filter(isByEditor) })),
  );
  const [shown, setShown] = useState(FIRST_SHOWN);
  return (
    <Section title="History">
      <Listed list={list} empty={<p className="muted">No recent changes.</p>}>
        {(changes) => (
          <>
            {list.more && <p className="muted">There are later changes. Load more to see them.</p>}
            <ol className="history">
              {changes
                .slice(-shown)
                .reverse()
                .map((change) => (
                  <ChangeEntry key={change.seq} change={change} node={folder} />
                ))}
            </ol>
            {changes.length > shown && (
              <Button look="quiet" className="more" onClick={() => setShown(shown + 50)}>
                Show earlier
              </Button>
            )}
          </>
        )}
      </Listed>
    </Section>
  );
}
