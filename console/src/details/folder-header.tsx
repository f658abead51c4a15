import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { folderCommands } from '../actions/folder-commands.tsx';
import { visibilityOf } from '../actions/schedule.tsx';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Breadcrumbs } from '../ui/breadcrumbs.tsx';
import { Button } from '../ui/button.tsx';
import { openMenu } from '../ui/menu.tsx';
import { CopyButton, Title } from '../ui/text.tsx';

export function FolderHeader({ folder, children }: { folder: Folder; children: ReactNode }): ReactNode {
  const workspace = useWorkspace();
  const commands = folderCommands(workspace, [folder]);
  return (
    <header className="folder-header">
      <Breadcrumbs label="Breadcrumbs" steps={folder.ancestors} to={(id) => ({ folder: id })} />
      <div className="heading">
        <h1 className="grow">
          <Title folder={folder} />
          {!folder.live && <span className="tag running">{visibilityOf(folder)}</span>}
        </h1>
        {children}
        {commands.length > 0 && (
          <Button
            icon={Ellipsis}
            label="Actions"
            aria-haspopup="menu"
            onClick={(event) => openMenu(folderCommands(workspace, [folder]), event.currentTarget)}
          />
        )}
      </div>
    </header>
  );
}

export function FolderFacts({ folder }: { folder: Folder }): ReactNode {
  const facts = { Address: folder.url, Path: folder.path, Id: folder.id, Public: folder.file?.publicUrl };
  return (
    <dl className="facts">
      {Object.entries(facts).map(
        ([name, text]) =>
          text && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>
                <code>{text}</code>
                <CopyButton text={text} label={`Copy the ${name.toLowerCase()}`} />
              </dd>
            </div>
          ),
      )}
    </dl>
  );
}
