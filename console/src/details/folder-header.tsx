import { Copy, Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { folderCommands } from '../actions/folder-commands.tsx';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Breadcrumbs } from '../ui/breadcrumbs.tsx';
import { Button } from '../ui/button.tsx';
import { openMenu } from '../ui/menu.tsx';
import { Title } from '../ui/text.tsx';
import { toast } from '../ui/toasts.tsx';

export function FolderHeader({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const commands = folderCommands(workspace, [folder]);
  const create = commands.find(({ key }) => key === '+');
  const facts = { Address: folder.url, Path: folder.path, Id: folder.id };
  return (
    <header className="folder-header">
      <Breadcrumbs label="Breadcrumbs" steps={folder.ancestors} to={(id) => ({ folder: id })} />
      <div className="heading">
        <h1 className="grow">
          <Title folder={folder} />
        </h1>
        {create && (
          <Button icon={create.icon} onClick={create.run}>
            New folder
          </Button>
        )}
        {commands.length > 0 && (
          <Button
            icon={Ellipsis}
            label="Actions"
            aria-haspopup="menu"
            onClick={(event) => openMenu(folderCommands(workspace, [folder]), event.currentTarget)}
          />
        )}
      </div>
      <dl className="facts">
        {Object.entries(facts).map(
          ([name, text]) =>
            text && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>
                  <code>{text}</code>
                  {isSecureContext && (
                    <Button icon={Copy} label={`Copy the ${name.toLowerCase()}`} onClick={() => copy(text)} />
                  )}
                </dd>
              </div>
            ),
        )}
      </dl>
    </header>
  );
}

function copy(text: string): void {
  navigator.clipboard.writeText(text).then(
    () => toast({ text: 'Copied to the clipboard.' }),
    () => toast({ text: 'The browser refuses the clipboard. Select the text and copy it.', isError: true }),
  );
}
