import { FolderSearch, FolderTree } from 'lucide-react';
import type { ReactNode } from 'react';
import { AdoptDialog } from '../actions/adopt-dialog.tsx';
import { CreateDialog } from '../actions/create-dialog.tsx';
import { type Folder, hasCode } from '../data/api.ts';
import { dimName, isFallback } from '../data/points.ts';
import { useFolder } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { go, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { useSettled } from '../state/use-settled.ts';
import { BackToTree } from '../tree/back-to-tree.tsx';
import { Button } from '../ui/button.tsx';
import { openDialog } from '../ui/dialog.tsx';
import { Key } from '../ui/menu.tsx';
import { Empty, Failure, Loading, Notice } from '../ui/states.tsx';
import { Associations } from './associations.tsx';
import { FolderForm } from './folder-form.tsx';
import { FolderHeader } from './folder-header.tsx';
import { History } from './history.tsx';
import { Variants } from './variants.tsx';

export function DetailsView(): ReactNode {
  const { folder: id } = useStore(place);
  const { data: folder, error, refetch } = useFolder(id);
  const { dim } = useWorkspace();
  const isAbsent = hasCode(error, 'folder_not_found', 'not_in_dimension', 'forbidden');
  // The lists load only once the user stops moving through the tree.
  const isSettled = useSettled(id, 100) === id;
  return (
    <div className="page details">
      <BackToTree />
      {!id && <Welcome />}
      {isAbsent && <Absent id={id} isElsewhere={error.code === 'not_in_dimension'} />}
      {!isAbsent && <Failure error={error} retry={refetch} />}
      {id && !folder && !error && <Loading />}
      {folder && !isAbsent && (
        <>
          <FolderHeader folder={folder} />
          {isFallback(folder) && <FallbackNotice folder={folder} />}
          <div className="details-columns" key={`${dim} ${folder.id}`}>
            <FolderForm folder={folder} />
            {isSettled && (
              <div>
                <Variants id={folder.id} folder={folder} />
                <Associations folder={folder} />
                <History id={folder.id} />
              </div>
            )}
          </div>
        </>
      )}
    </div>
  );
}

function Welcome(): ReactNode {
  const workspace = useWorkspace();
  const actions = workspace.may('create', null) && (
    <>
      <Button onClick={() => openDialog(<CreateDialog parent={null} />)}>New folder</Button>
      <Button onClick={() => go({ view: 'transfer' })}>Import a file</Button>
    </>
  );
  return (
    <Empty icon={FolderTree} title="Choose a folder" actions={actions}>
      Pick one in the tree, or press <Key>/</Key> to search.
    </Empty>
  );
}

function Absent({ id, isElsewhere }: { id: string; isElsewhere: boolean }): ReactNode {
  const workspace = useWorkspace();
  if (isElsewhere) {
    const translate = <Button onClick={() => go({ view: 'translate' })}>Translate it</Button>;
    return (
      <div className="absent">
        <Empty
          icon={FolderSearch}
          title={`This folder is not in ${dimName(workspace.schema, workspace.point.dim)} yet`}
          actions={workspace.maySomewhere('retitle') && translate}
        >
          It shows here once it and the folders above it have a title here.
        </Empty>
        <Variants id={id} />
      </div>
    );
  }
  const trash = <Button onClick={() => go({ view: 'trash' })}>Look in the trash</Button>;
  return (
    <Empty icon={FolderSearch} title="This folder is not here" actions={workspace.maySomewhere('restore') && trash}>
      It may have been deleted, or your role may not read it. Choose another one in the tree.
    </Empty>
  );
}

function FallbackNotice({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const { schema, point } = workspace;
  const adopt = (): void => openDialog(<AdoptDialog folders={[folder]} from={folder.variant} to={point} />);
  return (
    <Notice actions={workspace.may('adopt', folder) && <Button onClick={adopt}>Adopt…</Button>}>
      Falls back to {dimName(schema, folder.variant)}.
      {workspace.may('retitle', folder) && ` An edit gives ${dimName(schema, point.dim)} a variant of its own.`}
    </Notice>
  );
}
